# What the tests of the filters run beside, or in place of, the hosts' own programs.
include_directories("${PROJECT_SOURCE_DIR}")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

if(TARGET flyback_retroarch)
  add_library(retroarch_core MODULE retroarch_core.cc)
  add_executable(retroarch_loader retroarch_loader.cc)
  target_link_libraries(retroarch_loader PRIVATE flyback_library ${CMAKE_DL_LIBS})
  flyback_cold_code(retroarch_loader)
endif()

if(TARGET flyback_obs)
  pkg_check_modules(xlib REQUIRED IMPORTED_TARGET x11)
  add_executable(obs_host obs_host.cc obs_sources.cc)
  target_link_libraries(obs_host PRIVATE PkgConfig::libobs PkgConfig::xlib)
  flyback_cold_code(obs_host)
endif()
