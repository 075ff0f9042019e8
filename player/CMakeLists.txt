find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(SDL2 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(flyback ${sources})
target_compile_definitions(flyback PRIVATE FLYBACK_VERSION="${PROJECT_VERSION}")
target_link_libraries(flyback PRIVATE flyback_media CLI11::CLI11 nlohmann_json::nlohmann_json SDL2::SDL2)
target_compile_options(flyback PRIVATE ${FLYBACK_COLD_CODE})

install(TARGETS flyback)
