if(FLYBACK_SANITIZE MATCHES fuzzer)
  add_subdirectory(fuzz)
  return()
endif()

find_package(doctest CONFIG REQUIRED)
# The distribution's, which has its NumPy and pytest.
find_program(FLYBACK_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS kernels/*.cc pipeline/*.cc embed/*.cc player/*.cc)
if(FLYBACK_SANITIZE STREQUAL thread)
  foreach(source IN LISTS sources)
    file(STRINGS "${source}" threaded_cases REGEX "TEST_CASE.\"threads:")
    if(NOT threaded_cases)
      list(REMOVE_ITEM sources "${source}")
    endif()
  endforeach()
endif()
add_executable(flyback_tests main.cc ${sources})
set_source_files_properties(main.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(flyback_tests PRIVATE flyback_commands flyback_library doctest::doctest)
target_compile_definitions(flyback_tests PRIVATE FLYBACK_GOLDEN_SUITE="${CMAKE_CURRENT_SOURCE_DIR}/golden.toml"
  FLYBACK_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
flyback_cold_code(flyback_tests)
add_subdirectory(hosts)

function(add_script_test name)
  add_test(NAME ${name} COMMAND "${FLYBACK_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider ${ARGN}
           WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/cli")
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 ENVIRONMENT
    "FLYBACK=$<TARGET_FILE:flyback>;OPENBLAS_NUM_THREADS=1")
endfunction()

if(FLYBACK_SANITIZE STREQUAL thread)
  add_test(NAME unit COMMAND flyback_tests --test-case=threads:*)
  add_script_test(threads test_determinism.py test_render.py -k threads)
  return()
endif()

add_test(NAME unit COMMAND flyback_tests)
add_test(NAME golden COMMAND flyback check "${CMAKE_CURRENT_SOURCE_DIR}/golden.toml" --html golden.html)
set_tests_properties(golden unit PROPERTIES ENVIRONMENT
  "FONTCONFIG_FILE=${CMAKE_CURRENT_SOURCE_DIR}/fonts.conf;XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache;XDG_CONFIG_HOME=${PROJECT_BINARY_DIR}/config")

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/cli" cli/test_*.py)
if(FLYBACK_SANITIZE)
  # These load our code into pytest's own process, build it again, or race the wall clock.
  list(FILTER scripts EXCLUDE REGEX "docs|flat_fields|install|lines|promises|window_hosts|window_time")
  # These repeat, slowly, what the property tests do on every target and ThreadSanitizer on threads.
  list(FILTER scripts EXCLUDE REGEX "bench|determinism")
  set_property(TEST unit APPEND PROPERTY ENVIRONMENT FLYBACK_TRIALS=25)
endif()
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "test_(.*)\\.py" "\\1" name "${script}")
  add_script_test(${name} ${script})
  # The longest start first, so that none is left to run alone at the end.
  if(name MATCHES "^(install|subsampling|framing|look|pixel_grid|interlace|docs)$")
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
  # These race the wall clock, so nothing may compete with them.
  if(name STREQUAL window_time)
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
  endif()
endforeach()
