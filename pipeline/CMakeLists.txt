find_package(fmt CONFIG REQUIRED)
find_package(Threads REQUIRED)

include(../cmake/assets.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(flyback_pipeline STATIC ${sources} assets.cc)
target_link_libraries(flyback_pipeline PUBLIC flyback_kernels fmt::fmt PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
# Lets the compiler turn its comparisons into vector selections.
set_source_files_properties(tube/phosphor_shapes.cc PROPERTIES COMPILE_OPTIONS "-fno-trapping-math;-ffinite-math-only;-fno-signed-zeros")
