find_package(hwy CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_kernels STATIC ${sources})
# Highway includes each file again for each target.
set_target_properties(flyback_kernels PROPERTIES UNITY_BUILD OFF)
target_include_directories(flyback_kernels PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(flyback_kernels PRIVATE hwy::hwy)
# SSSE3 would add to the build for processors too slow to matter. SVE's vectors cannot be in arrays.
target_compile_definitions(flyback_kernels PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
# Highway does the vectorising. This keeps the references beside the kernels truly scalar.
target_compile_options(flyback_kernels PRIVATE -fno-tree-vectorize -fno-tree-slp-vectorize)
# Interleaves the three channels' chains of operations, which GCC otherwise leaves end to end.
target_compile_options(flyback_kernels PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
# Highway's NEON target asks for this, and GCC will not put its vectors in a std::array without it.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  target_compile_options(flyback_kernels PRIVATE -march=armv8-a+crypto)
endif()
