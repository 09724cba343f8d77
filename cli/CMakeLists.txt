find_package(CLI11 REQUIRED)

# The target `zerovar` is the library, so the program has another name here.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_executable(zerovar_cli ${sources})
set_target_properties(zerovar_cli PROPERTIES OUTPUT_NAME zerovar)
target_link_libraries(zerovar_cli PRIVATE zerovar zerovar_reports_internals CLI11::CLI11
                                          ${CMAKE_DL_LIBS})
zerovar_set_warnings(zerovar_cli)
zerovar_build_as_one(zerovar_cli)

# Nothing here needs speed, and CLI11 takes much longer to compile at -O3.
target_compile_options(zerovar_cli PRIVATE $<$<CONFIG:Release>:-O1>)

# The program looks for the module here, relative to itself, in the build tree as when installed.
set(module_folder lib/zerovar)
target_compile_definitions(zerovar_cli PRIVATE ZEROVAR_MPI_MODULE="../${module_folder}/mpi.so")
if(ZEROVAR_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(ZEROVAR_WITH_MPI AND MPI_FOUND)
  add_library(zerovar_mpi MODULE mpi/mpi_module.cpp)
  set_target_properties(zerovar_mpi PROPERTIES PREFIX "" OUTPUT_NAME mpi LIBRARY_OUTPUT_DIRECTORY
                                               ${PROJECT_BINARY_DIR}/${module_folder})
  target_compile_features(zerovar_mpi PRIVATE cxx_std_20)
  target_include_directories(zerovar_mpi PRIVATE src)
  target_link_libraries(zerovar_mpi PRIVATE MPI::MPI_CXX)
  zerovar_set_warnings(zerovar_mpi)
  add_dependencies(zerovar_cli zerovar_mpi)
endif()
