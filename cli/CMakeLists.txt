find_package(CLI11 REQUIRED)

# The target `zerovar` is the library, so the program has another name here.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_executable(zerovar_cli ${sources})
set_target_properties(zerovar_cli PROPERTIES OUTPUT_NAME zerovar)
target_link_libraries(zerovar_cli PRIVATE zerovar zerovar_reports_internals CLI11::CLI11)
zerovar_set_warnings(zerovar_cli)
zerovar_build_as_one(zerovar_cli)

# Nothing here needs speed, and CLI11 takes much longer to compile at -O3.
target_compile_options(zerovar_cli PRIVATE $<$<CONFIG:Release>:-O1>)
