cmake_minimum_required(VERSION 3.18...3.31)
project(qcalc LANGUAGES CXX)
# There are no modules, and looking for them needs a tool that Clang may come without.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

option(QCALC_PORTABLE "Leave out the vector code" OFF)
option(QCALC_CHECKED "Assert the kernel's invariants" OFF)
set(QCALC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(QCALC_WERROR "Treat compiler warnings as errors" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

# Nearly all the kernel is templates over the label. A file for each type lets them compile side
# by side.
foreach(label LabelAny Label256 Label128 Label32 Label16 Label8)
  file(CONFIGURE OUTPUT ${label}.cpp CONTENT [[
#include "factory.hpp"
template qcalc::FactoryBase* qcalc::make_factory<qcalc::@label@>(const AlgebraSpec&);
]])
  list(APPEND label_types ${CMAKE_CURRENT_BINARY_DIR}/${label}.cpp)
endforeach()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS qcalc/kernel/*.cpp)

# Only the bindings include nanobind. They have no inner loops, and compile far quicker for size.
# They are linked last, so that the other files' copies of inline functions are the ones kept.
set(bindings ${CMAKE_CURRENT_SOURCE_DIR}/qcalc/kernel/bindings/module.cpp)
list(REMOVE_ITEM sources ${bindings})
set_source_files_properties(${bindings} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
if(NOT QCALC_SANITIZE)
  set_property(SOURCE ${bindings} PROPERTY COMPILE_OPTIONS -Os)
endif()

# Each file of vector code is compiled for its own instructions, and chosen at run time.
set(rows ${CMAKE_CURRENT_SOURCE_DIR}/qcalc/kernel/rows)
set_source_files_properties(${rows}/avx512.cpp ${rows}/avx2.cpp ${rows}/bits128.cpp
  PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
set(processor ${CMAKE_SYSTEM_PROCESSOR})
if(CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
endif()
if(NOT QCALC_PORTABLE AND processor MATCHES "^(x86_64|amd64)$")
  add_compile_definitions(QCALC_X86)
  set_property(SOURCE ${rows}/avx512.cpp PROPERTY COMPILE_OPTIONS -mavx512f -mavx512bw)
  set_property(SOURCE ${rows}/avx2.cpp PROPERTY COMPILE_OPTIONS -mavx2)
  set_property(SOURCE ${rows}/bits128.cpp PROPERTY COMPILE_OPTIONS -mssse3)
elseif(NOT QCALC_PORTABLE AND processor MATCHES "^(aarch64|arm64)$")
  add_compile_definitions(QCALC_NEON)
  list(REMOVE_ITEM sources ${rows}/avx512.cpp ${rows}/avx2.cpp)
else()
  list(REMOVE_ITEM sources ${rows}/avx512.cpp ${rows}/avx2.cpp ${rows}/bits128.cpp)
endif()

# NOMINSIZE: nanobind would otherwise optimise for size throughout.
nanobind_add_module(_native STABLE_ABI NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS
  ${label_types} ${sources} ${bindings})
foreach(library nanobind-static nanobind-static-abi3)
  if(TARGET ${library})
    set_target_properties(${library} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
endforeach()
target_include_directories(_native PRIVATE qcalc/kernel)
# Parsing the headers takes longer than compiling most files.
target_precompile_headers(_native PRIVATE qcalc/kernel/factory.hpp)
# The small files are compiled as one, so that they share their instances of the standard library.
# Names that are local to a file must therefore differ from file to file.
set_source_files_properties(${label_types} ${bindings} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(_native PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_features(_native PRIVATE cxx_std_20)
if(QCALC_CHECKED)
  target_compile_definitions(_native PRIVATE QCALC_CHECKED _GLIBCXX_ASSERTIONS)
endif()
if(QCALC_SANITIZE)
  # Optimising the kernel under ASan and UBSan takes GCC over five minutes.
  set(level -O0)
  if(QCALC_SANITIZE STREQUAL thread)
    set(level -O1)
  endif()
  target_compile_options(_native PRIVATE
    -fsanitize=${QCALC_SANITIZE} -fno-sanitize-recover=all -g1 ${level})
  target_link_options(_native PRIVATE -fsanitize=${QCALC_SANITIZE})
endif()
if(QCALC_WERROR)
  target_compile_options(_native PRIVATE -Wall -Wextra -Werror)
endif()

install(TARGETS _native LIBRARY DESTINATION qcalc/kernel)
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(DIRECTORY calculi DESTINATION qcalc)
endif()
