# What `cmake --install` and `cpack` put where.
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
add_custom_target(installable DEPENDS flyback_library)
install(TARGETS flyback_library EXPORT flyback)
install(FILES ../embed/include/flyback.h TYPE INCLUDE)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/flyback")
install(EXPORT flyback NAMESPACE flyback:: FILE flybackConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(flybackConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/flybackConfigVersion.cmake" DESTINATION "${package_folder}")

# Relative to the .pc file, so that the prefix can be chosen at install time.
file(RELATIVE_PATH includes_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(flyback.pc.in flyback.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/flyback.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(FLYBACK_BUILD_PLUGIN)
  add_dependencies(installable flyback_plugin)
  # Hosts do not look in a multiarch folder.
  install(TARGETS flyback_plugin LIBRARY DESTINATION lib/frei0r-1)
endif()

# These two hosts do, whatever the prefix is. Each filter is a package of its own.
if(CMAKE_LIBRARY_ARCHITECTURE)
  set(hosts_libraries "lib/${CMAKE_LIBRARY_ARCHITECTURE}")
else()
  set(hosts_libraries "${CMAKE_INSTALL_LIBDIR}")
endif()

function(install_filter host title needs folder)
  add_dependencies(installable flyback_${host})
  install(TARGETS flyback_${host} LIBRARY DESTINATION "${hosts_libraries}/${folder}" COMPONENT ${host})
  install(FILES ../LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/flyback-${host}" RENAME copyright COMPONENT ${host})
  string(TOUPPER ${host} name)
  set(CPACK_DEBIAN_${name}_PACKAGE_DEPENDS ${needs} PARENT_SCOPE)
  set(CPACK_DEBIAN_${name}_DESCRIPTION "The flyback filter for ${title}. It needs no other part of flyback." PARENT_SCOPE)
endfunction()

if(TARGET flyback_retroarch)
  install_filter(retroarch RetroArch retroarch retroarch/filters/video)
  install(DIRECTORY "${PROJECT_BINARY_DIR}/retroarch/" DESTINATION "${hosts_libraries}/retroarch/filters/video"
    COMPONENT retroarch FILES_MATCHING PATTERN *.filt)
endif()
if(TARGET flyback_obs)
  install_filter(obs "OBS Studio" obs-studio obs-plugins)
endif()

if(FLYBACK_BUILD_PLAYER)
  add_dependencies(installable flyback)
  install(TARGETS flyback)
  set(data "${CMAKE_INSTALL_DATADIR}")
  install(FILES flyback.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  install(FILES flyback.bash DESTINATION "${data}/bash-completion/completions" RENAME flyback)
  # Debian's zsh looks in the first below /usr, and in the second below /usr/local.
  foreach(folder vendor-completions site-functions)
    install(FILES flyback.zsh DESTINATION "${data}/zsh/${folder}" RENAME _flyback)
  endforeach()
  install(FILES flyback.desktop DESTINATION "${data}/applications")
  install(FILES flyback.svg DESTINATION "${data}/icons/hicolor/scalable/apps")
  install(DIRECTORY ../docs/ TYPE DOC)
endif()
install(FILES ../LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The flyback project")
set(CPACK_PACKAGE_DESCRIPTION "Plays video through models of a real monitor's chips, onto a virtual tube.
Includes the program, a C library and a frei0r filter.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME flyback)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION video)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS fonts-dejavu-core)
if(FLYBACK_BUILD_PLAYER)
  # It is loaded only for live input, so the linker's list lacks it.
  string(REGEX MATCH "^[0-9]+" major "${libav_libavformat_VERSION}")
  set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS "libavdevice${major}")
endif()
include(CPack)
