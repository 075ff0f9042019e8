cmake_minimum_required(VERSION 3.25)
project(flyback VERSION 0.2.0 DESCRIPTION "A late-1990s multisync CRT monitor in software" LANGUAGES CXX)

option(FLYBACK_BUILD_PLAYER "Build the program, which needs FFmpeg and SDL" ${PROJECT_IS_TOP_LEVEL})
option(FLYBACK_BUILD_PLUGIN "Build the frei0r filter" ${FLYBACK_BUILD_PLAYER})
option(FLYBACK_BUILD_RETROARCH "Build the RetroArch filter" ${FLYBACK_BUILD_PLUGIN})
option(FLYBACK_BUILD_OBS "Build the OBS filter, if libobs is there" ${FLYBACK_BUILD_PLUGIN})
option(FLYBACK_BUILD_TESTS "Build the tests and the kernel benchmarks" OFF)
option(FLYBACK_STRICT "Treat warnings as errors" OFF)
set(FLYBACK_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize names them")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
# The program, the library and the plugin are linked from the same objects.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

add_compile_options(-Wall -Wextra -Wconversion -fno-math-errno
  $<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion> $<$<BOOL:${FLYBACK_STRICT}>:-Werror>)

if(FLYBACK_SANITIZE)
  add_compile_options(-fsanitize=${FLYBACK_SANITIZE} -fno-sanitize-recover=all -O2 -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${FLYBACK_SANITIZE})
endif()

# A parent project that names no build type would otherwise get a monitor too slow to use.
add_compile_options($<$<CONFIG:>:-O3>)

# For code that touches no pixel, where optimising costs build time and gains nothing.
# Most of its time goes on headers, so its files are compiled several at a time.
function(flyback_cold_code target)
  if(FLYBACK_SANITIZE)
    target_compile_options(${target} PRIVATE -O1)
  else()
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  if(NOT CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
  endif()
endfunction()

find_package(PkgConfig REQUIRED)
include(GNUInstallDirs)

# Each links only to those before it.
add_subdirectory(kernels)
add_subdirectory(pipeline)
add_subdirectory(io)
add_subdirectory(embed)
if(FLYBACK_BUILD_PLAYER)
  add_subdirectory(bench)
  add_subdirectory(player)
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(packaging)
endif()

if(FLYBACK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
