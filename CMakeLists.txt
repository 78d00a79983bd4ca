cmake_minimum_required(VERSION 3.25)

# deal.II comes first, as it knows which compiler can link with it.
set(DEAL_II_DIR "$ENV{DEAL_II_DIR}" CACHE PATH "Where deal.II is installed, if the system's is not to be used")
if(DEAL_II_DIR)
  find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} NO_DEFAULT_PATH)
else()
  find_package(deal.II 9.4 QUIET)
endif()
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "Splitwave needs deal.II 9.4 or later, and did not find it. "
    "Install it (Debian: libdeal.ii-dev), or set -DDEAL_II_DIR to the folder in which it is installed.")
endif()
foreach(language C CXX)
  if(NOT CMAKE_${language}_COMPILER AND NOT DEFINED ENV{CXX} AND EXISTS "${DEAL_II_${language}_COMPILER}")
    set(CMAKE_${language}_COMPILER ${DEAL_II_${language}_COMPILER})
  endif()
endforeach()

project(splitwave VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Acoustic waves by discontinuous Galerkin and domain splitting")

option(SPLITWAVE_WERROR "Treat the compiler's warnings on the source as errors" OFF)
set(SPLITWAVE_KERNEL_OPTIMIZATION -O3 CACHE STRING "For source/kernels in every build type, as they crawl without it")
option(BUILD_TESTING "Build the tests and the benchmarks" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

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
  COMPILE_OPTIONS "${SPLITWAVE_KERNEL_OPTIMIZATION};-ffp-contract=fast" COMPILE_DEFINITIONS ${highway_definitions})

add_library(splitwave SHARED ${sources})
set_target_properties(splitwave PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR} LIBRARY_OUTPUT_DIRECTORY lib)
target_compile_features(splitwave PUBLIC cxx_std_20)
target_compile_options(splitwave PRIVATE -fno-semantic-interposition -fno-math-errno)
target_include_directories(splitwave PRIVATE source PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(splitwave PRIVATE splitwave_libraries PUBLIC splitwave_deal_ii)

add_executable(program source/main.cc source/sanitizers.cc)
set_target_properties(program PROPERTIES OUTPUT_NAME splitwave)
# It does not see deal.II's headers, among which may be another version of Boost.
target_include_directories(program PRIVATE source include ${PROJECT_BINARY_DIR}/include)
target_link_libraries(program PRIVATE $<LINK_ONLY:splitwave> Boost::program_options)

# Gmsh runs in a program of its own, which the library finds beside itself.
add_executable(gmsh_helper source/mesh/helper/main.cc source/mesh/helper/crossings.cc)
set_target_properties(gmsh_helper PROPERTIES OUTPUT_NAME splitwave-gmsh RUNTIME_OUTPUT_DIRECTORY lib/splitwave)
target_include_directories(gmsh_helper SYSTEM PRIVATE ${gmsh_INCLUDE_DIR})
target_link_libraries(gmsh_helper PRIVATE ${gmsh_LIBRARY} nlohmann_json::nlohmann_json)
add_dependencies(splitwave gmsh_helper)

set_target_properties(splitwave program gmsh_helper PROPERTIES COMPILE_WARNING_AS_ERROR ${SPLITWAVE_WERROR})

include(contrib/cmake/install.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()
