# `cpack` in the build folder makes a .deb of everything that `cmake --install` installs.
install(FILES LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Hadal authors")
set(CPACK_PACKAGE_DESCRIPTION "Draws the Mandelbrot set at any depth. Holds the program and the C++ library.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, bash-completion")
# Needed only to link the library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libhwy-dev, libjpeg-dev, libmpfr-dev, libopenexr-dev, libpng-dev, libtbb-dev, libtomlplusplus-dev, zlib1g-dev")
include(CPack)
