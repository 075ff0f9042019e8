# Which of Highway's targets the kernels are built for.
function(flyback_choose_highway_targets target highway_version)
  if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    # SSSE3 would add to the build for processors too slow to matter. The bits under AVX3's are its
    # extensions, of which no kernel uses any.
    set(disabled "HWY_SSSE3|(HWY_AVX3-1)")
    # A sanitizer's build is slow, and the widest vectors reach furthest. It has those that can run here.
    if(FLYBACK_SANITIZE AND EXISTS /proc/cpuinfo)
      file(STRINGS /proc/cpuinfo has_avx512 REGEX avx512vl LIMIT_COUNT 1)
      file(STRINGS /proc/cpuinfo has_avx2 REGEX avx2 LIMIT_COUNT 1)
      if(has_avx512)
        string(APPEND disabled "|HWY_SSE4|HWY_AVX2")
      elseif(has_avx2)
        string(APPEND disabled "|HWY_SSE4|HWY_AVX3")
      endif()
    endif()
    target_compile_definitions(${target} PRIVATE "HWY_DISABLED_TARGETS=(${disabled})")
    return()
  endif()
  # Every arm64 processor has NEON, and SVE's vectors cannot be in arrays. With one target nothing is
  # asked of the processor, so one without AES, like a Raspberry Pi 4's, runs it too.
  target_compile_definitions(${target} PRIVATE HWY_COMPILE_ONLY_STATIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
  # Older versions mark all NEON code as needing AES, and GCC will not put its vectors in a std::array
  # without this. No kernel has an AES instruction.
  if(highway_version VERSION_LESS 1.0.5)
    target_compile_options(${target} PRIVATE -march=armv8-a+crypto)
  endif()
endfunction()
