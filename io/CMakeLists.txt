# Text files: all that the embeddable library needs.
find_package(tomlplusplus CONFIG REQUIRED)
find_package(Iconv REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_io STATIC ${sources})
target_link_libraries(flyback_io PUBLIC flyback_pipeline PRIVATE tomlplusplus::tomlplusplus Iconv::Iconv)
flyback_cold_code(flyback_io)

if(FLYBACK_BUILD_PLAYER)
  pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)
  pkg_check_modules(libav REQUIRED IMPORTED_TARGET libavformat libavcodec libavfilter libswresample libavutil)
  pkg_check_modules(ass REQUIRED IMPORTED_TARGET libass)
  pkg_check_modules(xcb REQUIRED IMPORTED_TARGET xcb)
  pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)
  find_package(GIF 5 REQUIRED)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS media/*.cc figures/*.cc regression/*.cc)
  add_library(flyback_media STATIC ${sources})
  target_link_libraries(flyback_media PUBLIC flyback_io PRIVATE PkgConfig::cairo PkgConfig::libav PkgConfig::ass PkgConfig::xcb
    PkgConfig::isal GIF::GIF ${CMAKE_DL_LIBS})

  # Without one of these, the program says so when it meets a file that needs it.
  function(use_if_found library purpose)
    string(TOUPPER "${library}" name)
    pkg_check_modules(${library} IMPORTED_TARGET ${library})
    if(${library}_FOUND)
      target_link_libraries(flyback_media PRIVATE PkgConfig::${library})
    else()
      message(WARNING "Building without ${library}, which is for ${purpose}.")
    endif()
    target_compile_definitions(flyback_media PRIVATE FLYBACK_HAS_${name}=$<BOOL:${${library}_FOUND}>)
  endfunction()
  use_if_found(lcms2 "ICC profiles")
  use_if_found(libheif "HEIC and tiled AVIF")
  use_if_found(libwebpdemux "animated WebP")
  use_if_found(uchardet "detecting the encoding of subtitles")

  target_compile_definitions(flyback_media PRIVATE __STDC_CONSTANT_MACROS)  # FFmpeg's headers ask for it.
  flyback_cold_code(flyback_media)
  set_source_files_properties(regression/ssim.cc regression/comparison.cc media/conversion/chroma_sharpening.cc
    media/conversion/to_srgb.cc media/reading/combing.cc media/reading/findings.cc
    media/writing/gif_frames.cc media/writing/pixel_packer.cc media/writing/png_encoder.cc
    PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()
