add_executable(kernel_benchmark kernels.cc)
target_include_directories(kernel_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_compile_options(kernel_benchmark PRIVATE -ffp-contract=fast)
target_link_libraries(kernel_benchmark PRIVATE splitwave splitwave_libraries)
