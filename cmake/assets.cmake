# Makes assets.cc, in the present binary folder, from the fonts, modes and presets.
get_filename_component(asset_root "${CMAKE_CURRENT_LIST_DIR}/../assets" ABSOLUTE)
file(GLOB assets CONFIGURE_DEPENDS RELATIVE "${asset_root}" "${asset_root}/*.txt" "${asset_root}/monitors/*.toml")
list(JOIN assets "," asset_list)
list(TRANSFORM assets PREPEND "${asset_root}/")
add_custom_command(OUTPUT assets.cc
  COMMAND "${CMAKE_COMMAND}" "-DROOT=${asset_root}" "-DFILES=${asset_list}" -DOUTPUT=assets.cc
          -P "${CMAKE_CURRENT_LIST_DIR}/embed.cmake"
  DEPENDS ${assets} "${CMAKE_CURRENT_LIST_DIR}/embed.cmake"
  VERBATIM)
