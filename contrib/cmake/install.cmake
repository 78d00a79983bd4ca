# The installation, its CMake package and the Debian package.

file(RELATIVE_PATH libraries_from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(program PROPERTIES INSTALL_RPATH "$ORIGIN/${libraries_from_programs}")

# A plugin's classes and functions stay its own, also where Splitwave or a library has one of the same name.
target_link_options(splitwave INTERFACE LINKER:-Bsymbolic)

install(TARGETS program)
install(TARGETS gmsh_helper DESTINATION ${CMAKE_INSTALL_LIBDIR}/splitwave)
install(TARGETS splitwave splitwave_deal_ii EXPORT splitwave-targets)
install(DIRECTORY include/ ${PROJECT_BINARY_DIR}/include/ TYPE INCLUDE FILES_MATCHING PATTERN "*.h")
install(DIRECTORY prm/ DESTINATION ${CMAKE_INSTALL_DATADIR}/splitwave/prm)
install(DIRECTORY contrib/plugin-example DESTINATION ${CMAKE_INSTALL_DATADIR}/splitwave PATTERN build EXCLUDE)
include(${CMAKE_CURRENT_LIST_DIR}/python.cmake)
install(DIRECTORY doc TYPE DOC)
install(FILES README.md CONTRIBUTING.md CITATION.cff LICENSE TYPE DOC)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/splitwave)
write_basic_package_version_file(splitwave-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT splitwave-targets NAMESPACE splitwave:: DESTINATION ${package_folder})
install(FILES contrib/cmake/splitwave-config.cmake ${PROJECT_BINARY_DIR}/splitwave-config-version.cmake
  DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Splitwave developers")
set(CPACK_PACKAGE_DESCRIPTION "A solver for acoustic waves on triangle and tetrahedron meshes.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libdeal.ii-dev, cmake, g++, python3-matplotlib, python3-vtk9")
include(CPack)
