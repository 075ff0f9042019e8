set(folder "${PROJECT_BINARY_DIR}/retroarch")
flyback_filter(flyback_retroarch filter.map "${folder}" filter.cc)

function(write_filt name about monitor settings)
  configure_file(flyback.filt.in "${folder}/flyback-${name}.filt" @ONLY)
endfunction()

file(GLOB presets CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/assets/monitors/*.toml")
foreach(file IN LISTS presets)
  get_filename_component(preset "${file}" NAME_WE)
  file(STRINGS "${file}" description REGEX "^description" ENCODING UTF-8)
  string(REGEX REPLACE ".*\"(.*)\"" "\\1" description "${description}")
  write_filt(${preset} "${description}" ${preset} "")
endforeach()

foreach(console nes snes megadrive playstation apple2 cga)
  write_filt(${console}-composite "the ${console} on a television, through composite" tv-20 "link.console=${console}")
endforeach()
