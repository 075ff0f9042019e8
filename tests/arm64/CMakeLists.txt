# The kernels' tests alone, cross-compiled for qemu-aarch64. With one target Highway is all headers,
# and the linker drops the code that would need other libraries, so no arm64 package is needed.
cmake_minimum_required(VERSION 3.25)
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
project(flyback_arm64 CXX)

cmake_path(SET root NORMALIZE "${PROJECT_SOURCE_DIR}/../..")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${root}/kernels/*.cc" "${root}/pipeline/chips/*.cc" ../kernels/*.cc)
add_executable(kernel_tests ../main.cc ${sources} "${root}/bench/kernel_workloads.cc"
  "${root}/bench/television_workloads.cc"
  "${root}/pipeline/base/large_allocator.cc" "${root}/pipeline/base/platform.cc"
  "${root}/pipeline/board/video_design.cc" "${root}/pipeline/signal/edges.cc"
  "${root}/pipeline/signal/slew_plan.cc")
target_compile_features(kernel_tests PRIVATE cxx_std_20)
target_include_directories(kernel_tests PRIVATE "${root}")
target_compile_definitions(kernel_tests PRIVATE FMT_HEADER_ONLY NDEBUG)
target_compile_options(kernel_tests PRIVATE -O2 -ffunction-sections -fdata-sections)
target_link_options(kernel_tests PRIVATE -static LINKER:--gc-sections)

execute_process(COMMAND pkg-config --modversion libhwy OUTPUT_VARIABLE highway_version
  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
include("${root}/cmake/highway.cmake")
flyback_choose_highway_targets(kernel_tests ${highway_version})
