find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(SDL2 CONFIG REQUIRED)
pkg_check_modules(panel REQUIRED IMPORTED_TARGET imgui fontconfig)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
add_library(flyback_commands STATIC ${sources})
target_compile_definitions(flyback_commands PRIVATE FLYBACK_VERSION="${PROJECT_VERSION}")
target_link_libraries(flyback_commands PUBLIC flyback_media flyback_workloads PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json SDL2::SDL2
  PkgConfig::panel)
flyback_cold_code(flyback_commands)

add_executable(flyback main.cc)
target_link_libraries(flyback PRIVATE flyback_commands)
