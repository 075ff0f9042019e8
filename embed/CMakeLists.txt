# All of flyback.h. Each filter has its own copy, so that a host needs only the one file.
add_library(flyback_c_api OBJECT embedded.cc host_image.cc fitted_frames.cc key_list.cc library.cc yuv420_picture.cc)
target_link_libraries(flyback_c_api PUBLIC flyback_io)
target_compile_definitions(flyback_c_api PRIVATE FLYBACK_VERSION="${PROJECT_VERSION}")
set_target_properties(flyback_c_api PROPERTIES CXX_VISIBILITY_PRESET default)

# Each exports what its map names, and nothing else.
function(flyback_embeddable target map)
  target_link_libraries(${target} PRIVATE flyback_c_api flyback_io)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    target_link_options(${target} PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/${map}")
  endif()
  set_target_properties(${target} PROPERTIES OUTPUT_NAME flyback CXX_VISIBILITY_PRESET default)
endfunction()

add_library(flyback_library SHARED $<TARGET_OBJECTS:flyback_c_api>)
add_library(flyback::flyback ALIAS flyback_library)
flyback_embeddable(flyback_library library.map)
set_target_properties(flyback_library PROPERTIES EXPORT_NAME flyback VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(flyback_library INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

add_library(flyback_filters_share STATIC EXCLUDE_FROM_ALL forgiving_monitor.cc)
target_link_libraries(flyback_filters_share PUBLIC flyback_pipeline)

# FOLDER/flyback.so, for a host to load, from the sources that follow.
function(flyback_filter target map folder)
  add_library(${target} MODULE ${ARGN})
  target_link_libraries(${target} PRIVATE flyback_filters_share)
  flyback_embeddable(${target} ${map})
  flyback_cold_code(${target})
  set_target_properties(${target} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${folder}")
endfunction()

if(FLYBACK_BUILD_PLUGIN)
  pkg_check_modules(plugin_needs REQUIRED IMPORTED_TARGET frei0r)
  flyback_filter(flyback_plugin plugin.map "${PROJECT_BINARY_DIR}/frei0r-1" plugin.cc)
  target_link_libraries(flyback_plugin PRIVATE PkgConfig::plugin_needs)
  target_compile_definitions(flyback_plugin PRIVATE
    FLYBACK_VERSION_MAJOR=${PROJECT_VERSION_MAJOR} FLYBACK_VERSION_MINOR=${PROJECT_VERSION_MINOR})
endif()
if(FLYBACK_BUILD_RETROARCH)
  add_subdirectory(retroarch)
endif()
if(FLYBACK_BUILD_OBS)
  add_subdirectory(obs)
endif()
