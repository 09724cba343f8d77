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

if(NOT ZEROVAR_INSTALL AND NOT SKBUILD)
  return()
endif()
# A wheel has its own folders for what belongs under the prefix.
if(SKBUILD)
  set(prefix ${SKBUILD_DATA_DIR}/)
  set(program_folder ${SKBUILD_SCRIPTS_DIR})
else()
  set(program_folder ${CMAKE_INSTALL_BINDIR})
endif()
set_target_properties(zerovar_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS zerovar_cli DESTINATION ${program_folder})
if(TARGET zerovar_mpi)
  install(TARGETS zerovar_mpi DESTINATION ${prefix}${module_folder})
endif()

function(zerovar_install_generated kind folder name)
  add_custom_command(TARGET zerovar_cli POST_BUILD
                     COMMAND zerovar_cli --generate ${kind} > ${CMAKE_CURRENT_BINARY_DIR}/${kind}.txt)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${kind}.txt DESTINATION ${prefix}${folder} RENAME ${name})
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
  zerovar_install_generated(man ${CMAKE_INSTALL_MANDIR}/man1 zerovar.1)
  zerovar_install_generated(bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions zerovar)
  zerovar_install_generated(zsh ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions _zerovar)
endif()
