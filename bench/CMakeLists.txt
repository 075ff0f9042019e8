find_package(benchmark CONFIG REQUIRED)

add_executable(flyback_bench kernel_bench.cc)
target_link_libraries(flyback_bench PRIVATE flyback_pipeline benchmark::benchmark)
