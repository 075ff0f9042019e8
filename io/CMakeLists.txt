# Text files: all that the embeddable library needs.
find_package(tomlplusplus CONFIG REQUIRED)
find_package(Iconv REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_io STATIC ${sources})
target_link_libraries(flyback_io PUBLIC flyback_pipeline PRIVATE tomlplusplus::tomlplusplus Iconv::Iconv)
target_compile_options(flyback_io PRIVATE ${FLYBACK_COLD_CODE})

if(FLYBACK_BUILD_PLAYER)
  pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)
  pkg_check_modules(libav REQUIRED IMPORTED_TARGET libavformat libavcodec libavfilter libswresample libavutil)
  file(GLOB sources CONFIGURE_DEPENDS media/*.cc figures/*.cc regression/*.cc)
  add_library(flyback_media STATIC ${sources})
  target_link_libraries(flyback_media PUBLIC flyback_io PRIVATE PkgConfig::cairo PkgConfig::libav)
  target_compile_definitions(flyback_media PRIVATE __STDC_CONSTANT_MACROS)  # FFmpeg's headers ask for it.
  target_compile_options(flyback_media PRIVATE ${FLYBACK_COLD_CODE})
  set_source_files_properties(regression/ssim.cc regression/comparison.cc PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()
