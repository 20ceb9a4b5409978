cmake_minimum_required(VERSION 3.18...3.31)
project(qcalc LANGUAGES CXX)

option(QCALC_PORTABLE "Leave out the x86 vector paths" OFF)
set(QCALC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(QCALC_WERROR "Treat compiler warnings as errors" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# NOMINSIZE: nanobind would otherwise optimise for size, and the inner loops are in headers.
nanobind_add_module(_native NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS
  qcalc/kernel/bindings.cpp qcalc/kernel/graph.cpp qcalc/kernel/rows.cpp)
target_compile_features(_native PRIVATE cxx_std_20)
if(QCALC_PORTABLE)
  target_compile_definitions(_native PRIVATE QCALC_PORTABLE)
endif()
if(QCALC_SANITIZE)
  # Optimising the kernel under ASan and UBSan takes GCC over five minutes.
  set(level -O0)
  if(QCALC_SANITIZE STREQUAL thread)
    set(level -O1)
  endif()
  target_compile_options(_native PRIVATE
    -fsanitize=${QCALC_SANITIZE} -fno-sanitize-recover=all -g1 ${level} -D_GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE -fsanitize=${QCALC_SANITIZE})
endif()
if(QCALC_WERROR)
  target_compile_options(_native PRIVATE -Wall -Wextra -Werror)
endif()

install(TARGETS _native LIBRARY DESTINATION qcalc/kernel)
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(DIRECTORY calculi DESTINATION qcalc)
endif()
