cmake_minimum_required(VERSION 3.25)
project(splitwave VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Acoustic waves by discontinuous Galerkin and domain splitting")

option(SPLITWAVE_WERROR "Treat the compiler's warnings on the source as errors" OFF)
option(BUILD_TESTING "Build the tests and the benchmarks" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  unset(CMAKE_CXX_COMPILER_LAUNCHER CACHE)
endif()
find_program(LLD ld.lld)
if(LLD)
  add_link_options(-fuse-ld=lld)
endif()
add_link_options(-Wl,--as-needed)
add_compile_options(-Wall -Wextra -Wpedantic)

include(GNUInstallDirs)
include(contrib/cmake/dependencies.cmake)

configure_file(include/splitwave/base/version.h.in include/splitwave/base/version.h)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS source/*/*.cc)
list(FILTER sources EXCLUDE REGEX "/source/mesh/helper/[^/]*$")
file(GLOB kernel_sources source/kernels/*.cc)
set_source_files_properties(${kernel_sources} PROPERTIES
  COMPILE_OPTIONS "-O3;-ffp-contract=fast" COMPILE_DEFINITIONS ${highway_definitions})

add_library(splitwave SHARED ${sources})
set_target_properties(splitwave PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR} LIBRARY_OUTPUT_DIRECTORY lib)
target_compile_features(splitwave PUBLIC cxx_std_20)
target_compile_options(splitwave PRIVATE -fno-semantic-interposition -fno-math-errno)
target_include_directories(splitwave PRIVATE source PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(splitwave PUBLIC splitwave_deal_ii PRIVATE splitwave_libraries)

add_executable(program source/main.cc)
set_target_properties(program PROPERTIES OUTPUT_NAME splitwave)
target_link_libraries(program PRIVATE splitwave Boost::program_options)

# Gmsh runs in a program of its own, which the library finds beside itself.
add_executable(gmsh_helper source/mesh/helper/main.cc)
set_target_properties(gmsh_helper PROPERTIES OUTPUT_NAME splitwave-gmsh RUNTIME_OUTPUT_DIRECTORY lib/splitwave)
target_link_libraries(gmsh_helper PRIVATE ${gmsh_LIBRARY} nlohmann_json::nlohmann_json)
add_dependencies(splitwave gmsh_helper)

set_target_properties(splitwave program gmsh_helper PROPERTIES COMPILE_WARNING_AS_ERROR ${SPLITWAVE_WERROR})

include(contrib/cmake/install.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()
