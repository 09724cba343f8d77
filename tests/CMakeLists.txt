find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# One program for each folder of tests. Suites whose names start with Slow are labelled "slow".
function(zerovar_add_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE .)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  zerovar_set_warnings(${name}_tests)
  zerovar_build_as_one(${name}_tests)
  # The time goes into the library, and the tests compile much faster this way.
  target_compile_options(${name}_tests PRIVATE -O0)
  gtest_discover_tests(${name}_tests TEST_FILTER -Slow*:*/Slow* DISCOVERY_MODE PRE_TEST)
  gtest_discover_tests(${name}_tests TEST_FILTER Slow*:*/Slow* DISCOVERY_MODE PRE_TEST
                       PROPERTIES LABELS slow)
endfunction()

zerovar_add_tests(models zerovar_models_internals hwy::hwy)
zerovar_add_tests(formats zerovar_formats_internals)
zerovar_add_tests(solvers zerovar_solvers_internals zerovar_formats_internals Eigen3::Eigen)
zerovar_add_tests(simulation zerovar_coupling_internals zerovar_formats_internals hwy::hwy)
zerovar_add_tests(coupling zerovar_coupling_internals zerovar_formats_internals Boost::headers)
zerovar_add_tests(properties zerovar_coupling_internals zerovar_formats_internals Eigen3::Eigen
                  rapidcheck)
zerovar_add_tests(reports zerovar_reports_internals nlohmann_json::nlohmann_json)
zerovar_add_tests(cli nlohmann_json::nlohmann_json)

# The linker takes the first copy of an inline function that it meets. With whole archives before
# them, these tests do not slow the library down with their own.
foreach(name simulation coupling properties)
  foreach(layer simulation solvers models)
    target_link_options(${name}_tests PRIVATE
                        "LINKER:--whole-archive,$<TARGET_FILE:zerovar_${layer}>,--no-whole-archive")
  endforeach()
endforeach()

# The tests of cli run the real program.
add_dependencies(cli_tests zerovar_cli)
target_compile_features(cli_tests PRIVATE cxx_std_20)
target_compile_definitions(cli_tests PRIVATE ZEROVAR_PROGRAM="$<TARGET_FILE:zerovar_cli>"
                                             ZEROVAR_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
if(TARGET zerovar_mpi)
  find_program(ZEROVAR_MPIRUN mpirun.openmpi)
endif()
target_compile_definitions(
  cli_tests PRIVATE ZEROVAR_MPIRUN="$<$<BOOL:${ZEROVAR_MPIRUN}>:${ZEROVAR_MPIRUN}>")

target_compile_definitions(formats_tests
                           PRIVATE ZEROVAR_FUZZ_SEEDS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds")
add_subdirectory(fuzz EXCLUDE_FROM_ALL)
