find_package(tomlplusplus CONFIG REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)
pkg_check_modules(libav REQUIRED IMPORTED_TARGET libavformat libavcodec libavfilter libswresample libavutil)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_io STATIC ${sources})
target_link_libraries(flyback_io PUBLIC flyback_pipeline
  PRIVATE tomlplusplus::tomlplusplus PkgConfig::cairo PkgConfig::libav)
target_compile_options(flyback_io PRIVATE ${FLYBACK_COLD_CODE})
