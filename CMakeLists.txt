cmake_minimum_required(VERSION 3.22)
project(
  zerovar
  VERSION 0.1.0
  DESCRIPTION "Variance reduction for Markov models from approximate numerical solutions"
  LANGUAGES CXX)

option(ZEROVAR_BUILD_PROGRAM "Build the command-line program" ${PROJECT_IS_TOP_LEVEL})
option(ZEROVAR_BUILD_PYTHON "Build the Python module" OFF)
option(ZEROVAR_INSTALL "Offer the installation and the package" ${PROJECT_IS_TOP_LEVEL})
option(ZEROVAR_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ZEROVAR_BUILD_BENCHMARKS "Offer the targets of the benchmarks" OFF)
option(ZEROVAR_WITH_MPI "Let the program run under mpirun, if MPI is found" ON)
option(ZEROVAR_UNITY_BUILD "Compile each layer as one unit" ON)
option(ZEROVAR_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

# formats -> models <- solvers    <-+
#    ^         ^                    +- coupling <- reports <- cli, python
#    |         +------ simulation <-+                 |
#    +------------------------------------------------+
zerovar_add_layer(models LIBRARIES hwy::hwy Boost::headers)
zerovar_add_layer(formats USES models LIBRARIES tomlplusplus::tomlplusplus
                  nlohmann_json::nlohmann_json LibSbml Eigen3::Eigen)
zerovar_add_layer(solvers USES models
                  LIBRARIES Eigen3::Eigen Boost::headers hwy::hwy TBB::tbb Cvode)
zerovar_add_layer(simulation USES models LIBRARIES hwy::hwy TBB::tbb Random123 Boost::headers)
zerovar_add_layer(coupling USES solvers simulation LIBRARIES Boost::headers)
zerovar_add_layer(reports USES coupling formats LIBRARIES nlohmann_json::nlohmann_json)
target_compile_definitions(zerovar_reports PRIVATE ZEROVAR_VERSION="${PROJECT_VERSION}")

add_library(zerovar INTERFACE)
add_library(zerovar::zerovar ALIAS zerovar)
target_include_directories(zerovar INTERFACE include)
target_link_libraries(zerovar INTERFACE zerovar_formats zerovar_reports)

include(GNUInstallDirs)
if(ZEROVAR_BUILD_PROGRAM OR ZEROVAR_BUILD_TESTS)
  add_subdirectory(cli)
endif()
if(ZEROVAR_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(ZEROVAR_INSTALL)
  include(cmake/Install.cmake)
  include(cmake/Package.cmake)
endif()

if(ZEROVAR_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(ZEROVAR_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks EXCLUDE_FROM_ALL)
endif()
