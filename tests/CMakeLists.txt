find_package(doctest CONFIG REQUIRED)
# The distribution's, which has its NumPy and pytest.
find_program(FLYBACK_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS main.cc kernels/*.cc pipeline/*.cc io/*.cc embed/*.cc player/*.cc)
add_executable(flyback_tests ${sources})
target_link_libraries(flyback_tests PRIVATE flyback_commands flyback_library doctest::doctest)
target_compile_options(flyback_tests PRIVATE ${FLYBACK_COLD_CODE})
add_test(NAME unit COMMAND flyback_tests)

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name "${script}")
  add_test(NAME ${name} COMMAND "${FLYBACK_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider "${script}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "FLYBACK=$<TARGET_FILE:flyback>" TIMEOUT 900)
  # A player keeps time by the wall clock, so nothing may compete with it.
  if(name MATCHES "^window")
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
  endif()
endforeach()
