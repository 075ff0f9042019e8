pkg_check_modules(libobs IMPORTED_TARGET GLOBAL libobs>=29)
if(NOT libobs_FOUND)
  message(WARNING "Building without libobs 29 or later, which is for the OBS filter.")
  return()
endif()

flyback_filter(flyback_obs filter.map "${PROJECT_BINARY_DIR}/obs-plugins" filter.cc painter.cc properties.cc surfaces.cc)
target_link_libraries(flyback_obs PRIVATE PkgConfig::libobs)
