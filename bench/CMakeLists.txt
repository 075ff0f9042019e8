# The tests check these, and both benchmarks time them.
add_library(flyback_workloads STATIC kernel_workloads.cc preamp_workload.cc television_workloads.cc)
target_link_libraries(flyback_workloads PUBLIC flyback_pipeline)
flyback_cold_code(flyback_workloads)

if(FLYBACK_BUILD_TESTS AND NOT FLYBACK_SANITIZE)
  find_package(benchmark CONFIG REQUIRED)
  add_executable(flyback_bench kernel_bench.cc)
  target_link_libraries(flyback_bench PRIVATE flyback_workloads benchmark::benchmark)
endif()
