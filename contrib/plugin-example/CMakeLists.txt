cmake_minimum_required(VERSION 3.25)
project(example CXX)

find_package(splitwave REQUIRED)
splitwave_add_plugin(example air.cc piston.cc)
