set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The zerovar authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Estimates probabilities and expectations of Markov chains, diffusions and queues,
with intervals. This package has the program, and the C++ library with its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
include(CPack)
