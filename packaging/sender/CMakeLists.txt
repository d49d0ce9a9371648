# An ESP-IDF component, or for add_subdirectory() the target jscc-sender.
if(ESP_PLATFORM)
  idf_component_register(SRCS src/jscc-sender.c INCLUDE_DIRS src)
  return()
endif()

cmake_minimum_required(VERSION 3.13)
project(jscc-sender VERSION @PACKAGE_VERSION@ LANGUAGES C)
add_library(jscc-sender STATIC src/jscc-sender.c)
target_include_directories(jscc-sender PUBLIC src)
target_compile_features(jscc-sender PRIVATE c_std_11)
