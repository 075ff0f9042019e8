find_package(fmt CONFIG REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(xcvt REQUIRED IMPORTED_TARGET libxcvt)

set(asset_root "${PROJECT_SOURCE_DIR}/assets")
file(GLOB assets CONFIGURE_DEPENDS RELATIVE "${asset_root}" "${asset_root}/*.txt" "${asset_root}/monitors/*.toml")
list(JOIN assets "," asset_list)
list(TRANSFORM assets PREPEND "${asset_root}/")
add_custom_command(OUTPUT assets.cc
  COMMAND "${CMAKE_COMMAND}" "-DROOT=${asset_root}" "-DFILES=${asset_list}" -DOUTPUT=assets.cc
          -P "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
  DEPENDS ${assets} "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
  VERBATIM)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_pipeline STATIC ${sources} assets.cc)
target_link_libraries(flyback_pipeline PUBLIC flyback_kernels fmt::fmt PRIVATE Threads::Threads PkgConfig::xcvt ${CMAKE_DL_LIBS})
# Lets the compiler turn its comparisons into vector selections.
set_source_files_properties(tube/phosphor_shapes.cc PROPERTIES COMPILE_OPTIONS "-fno-trapping-math;-ffinite-math-only;-fno-signed-zeros")
