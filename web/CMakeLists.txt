# The C library as one WebAssembly module, and the page beside it. `./dev web` runs this under Emscripten.
cmake_minimum_required(VERSION 3.25)
file(STRINGS ../CMakeLists.txt version REGEX "^project")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(flyback_web VERSION ${version} LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
get_filename_component(root .. ABSOLUTE)
set(FLYBACK_SITE "${PROJECT_BINARY_DIR}/site" CACHE PATH "Where the page and the module go")

# Only these of the system's headers may be seen. All three libraries work from their headers alone.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include")
foreach(library hwy fmt toml++)
  find_path(home_of_${library} ${library} PATHS /usr/include /usr/local/include NO_DEFAULT_PATH
    NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(CREATE_LINK "${home_of_${library}}/${library}" "${PROJECT_BINARY_DIR}/include/${library}" SYMBOLIC)
endforeach()

include(../cmake/assets.cmake)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS "${root}/kernels/*.cc")
file(GLOB_RECURSE pipeline CONFIGURE_DEPENDS "${root}/pipeline/*.cc")
set(text files.cc monitor_file.cc script_file.cc toml_text.cc)
set(library embedded.cc fitted_frames.cc host_image.cc key_list.cc library.cc yuv420_picture.cc)
list(TRANSFORM text PREPEND "${root}/io/")
list(TRANSFORM library PREPEND "${root}/embed/")
add_executable(flyback ${kernels} ${pipeline} ${text} ${library} assets.cc)
set_target_properties(flyback PROPERTIES SUFFIX .wasm RUNTIME_OUTPUT_DIRECTORY "${FLYBACK_SITE}"
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16)
# Clang would leave the kernels' larger lambdas as calls, with all that they capture in memory.
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-fno-vectorize;-fno-slp-vectorize;-mllvm;-inline-threshold=3000")
set_source_files_properties(${text} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Os)
target_include_directories(flyback PRIVATE "${root}")
target_include_directories(flyback SYSTEM PRIVATE "${PROJECT_BINARY_DIR}/include")
target_compile_definitions(flyback PRIVATE NDEBUG FMT_HEADER_ONLY HWY_COMPILE_ONLY_STATIC
  FLYBACK_VERSION="${PROJECT_VERSION}")
target_compile_options(flyback PRIVATE -O3 -msimd128 -fwasm-exceptions -fno-math-errno)

# It stands alone, without Emscripten's own script, and exports what flyback.h declares.
set(header "${root}/embed/include/flyback.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(READ "${header}" declarations)
string(REGEX MATCHALL "flyback_[a-z0-9_]+\\(" functions "${declarations}")
list(REMOVE_DUPLICATES functions)
list(TRANSFORM functions REPLACE "(.*)\\(" "_\\1")
list(JOIN functions "," functions)
target_link_options(flyback PRIVATE -O2 -msimd128 -fwasm-exceptions --no-entry -sSTANDALONE_WASM
  -sTOTAL_STACK=1MB -sALLOW_MEMORY_GROWTH -sERROR_ON_UNDEFINED_SYMBOLS=1 "-sEXPORTED_FUNCTIONS=${functions},_malloc,_free")

file(GLOB_RECURSE page CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/page" page/*)
list(FILTER page EXCLUDE REGEX "/.*\\.d\\.ts$")
foreach(file ${page})
  configure_file("page/${file}" "${FLYBACK_SITE}/${file}" COPYONLY)
endforeach()
foreach(file ../assets/demo.mp4 ../packaging/flyback.svg ../LICENSE)
  configure_file("${file}" "${FLYBACK_SITE}" COPYONLY)
endforeach()
# The containers' library, as `npm ci` has left it, with the licence that must go with it.
configure_file(node_modules/mediabunny/dist/bundles/mediabunny.min.mjs "${FLYBACK_SITE}/saving/mediabunny.js" COPYONLY)
configure_file(node_modules/mediabunny/LICENSE "${FLYBACK_SITE}/saving/mediabunny-licence.txt" COPYONLY)
configure_file(package.json.in "${FLYBACK_SITE}/package.json" @ONLY)
