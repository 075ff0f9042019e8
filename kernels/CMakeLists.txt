find_package(hwy CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_kernels STATIC ${sources})
# Highway includes each file again for each target.
set_target_properties(flyback_kernels PROPERTIES UNITY_BUILD OFF)
target_include_directories(flyback_kernels PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(flyback_kernels PRIVATE hwy::hwy)
include(../cmake/highway.cmake)
flyback_choose_highway_targets(flyback_kernels ${hwy_VERSION})
# Highway does the vectorising. This keeps the references beside the kernels truly scalar.
target_compile_options(flyback_kernels PRIVATE -fno-tree-vectorize -fno-tree-slp-vectorize)
# Interleaves the three channels' chains of operations, which GCC otherwise leaves end to end.
target_compile_options(flyback_kernels PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
# Clang would leave the larger lambdas as calls, with all that they capture in memory.
if(CMAKE_CXX_COMPILER_ID MATCHES Clang AND NOT FLYBACK_SANITIZE)
  target_compile_options(flyback_kernels PRIVATE "SHELL:-mllvm -inline-threshold=3000")
endif()
# Otherwise GCC makes a vector of constants afresh, in three operations, at each use in a loop.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|amd64")
  target_compile_options(flyback_kernels PRIVATE -mtune-ctrl=^inter_unit_moves_to_vec)
endif()
