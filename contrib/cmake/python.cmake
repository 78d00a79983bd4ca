# Installs the Python package and the plot script. Their paths are relative, so that the prefix can be moved.

set(SPLITWAVE_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, in the prefix")
cmake_path(ABSOLUTE_PATH SPLITWAVE_INSTALL_PYTHONDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE packages)
file(RELATIVE_PATH program_from_package ${packages}/splitwave ${CMAKE_INSTALL_FULL_BINDIR}/splitwave)
file(RELATIVE_PATH packages_from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${packages})

file(CONFIGURE OUTPUT python/installation.json
  CONTENT "{\"program\": \"${program_from_package}\", \"launcher\": \"${MPIEXEC_EXECUTABLE}\"}\n")
install(DIRECTORY contrib/python/splitwave DESTINATION ${SPLITWAVE_INSTALL_PYTHONDIR} PATTERN __pycache__ EXCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/python/installation.json DESTINATION ${SPLITWAVE_INSTALL_PYTHONDIR}/splitwave)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS contrib/plot.py)
file(READ contrib/plot.py plot_script)
string(REPLACE "parent / \"python\"" "parent / \"${packages_from_programs}\"" plot_script "${plot_script}")
file(WRITE ${PROJECT_BINARY_DIR}/python/splitwave-plot "${plot_script}")
install(PROGRAMS ${PROJECT_BINARY_DIR}/python/splitwave-plot TYPE BIN)
