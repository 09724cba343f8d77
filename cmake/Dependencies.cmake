find_package(fmt QUIET)
find_path(SBML_INCLUDE_DIR sbml/SBMLReader.h)
if(NOT fmt_FOUND OR NOT SBML_INCLUDE_DIR)
  file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/debian-packages.txt packages REGEX "^[^#]")
  list(JOIN packages " " packages)
  message(FATAL_ERROR "zerovar needs some libraries; see docs/installing.md. On Debian or Ubuntu:\n"
                      "  sudo apt-get install ${packages}")
endif()
find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Boost REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

find_path(RANDOM123_INCLUDE_DIR Random123/threefry.h REQUIRED)
add_library(Random123 INTERFACE IMPORTED)
target_include_directories(Random123 INTERFACE ${RANDOM123_INCLUDE_DIR})

# Older packages of Highway come without CMake files.
find_package(hwy QUIET CONFIG)
if(NOT TARGET hwy::hwy)
  find_path(HWY_INCLUDE_DIR hwy/highway.h REQUIRED)
  find_library(HWY_LIBRARY hwy REQUIRED)
  add_library(hwy::hwy INTERFACE IMPORTED)
  target_include_directories(hwy::hwy INTERFACE ${HWY_INCLUDE_DIR})
  target_link_libraries(hwy::hwy INTERFACE ${HWY_LIBRARY})
endif()

# CVODE alone is needed. The package's own CMake files ask for all that the rest of SUNDIALS uses.
find_path(CVODE_INCLUDE_DIR cvode/cvode.h REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
find_library(SUNDIALS_CORE_LIBRARY sundials_core) # From version 7 on.
add_library(Cvode INTERFACE IMPORTED)
target_include_directories(Cvode INTERFACE ${CVODE_INCLUDE_DIR})
target_link_libraries(Cvode INTERFACE ${CVODE_LIBRARY})
if(SUNDIALS_CORE_LIBRARY)
  target_link_libraries(Cvode INTERFACE ${SUNDIALS_CORE_LIBRARY})
endif()

# The package's own CMake files refer to targets that they do not define.
find_library(SBML_LIBRARY sbml REQUIRED)
add_library(LibSbml INTERFACE IMPORTED)
target_include_directories(LibSbml INTERFACE ${SBML_INCLUDE_DIR})
target_link_libraries(LibSbml INTERFACE ${SBML_LIBRARY})
