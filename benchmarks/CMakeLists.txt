add_library(timing OBJECT timing.cc)
target_include_directories(timing PUBLIC . ${PROJECT_SOURCE_DIR}/source)
target_compile_definitions(timing PRIVATE ${highway_definitions})
target_link_libraries(timing PUBLIC splitwave splitwave_libraries)

add_executable(kernel_benchmark kernels.cc)
add_executable(product_benchmark product.cc)
target_link_libraries(kernel_benchmark PRIVATE timing)
target_link_libraries(product_benchmark PRIVATE timing)
