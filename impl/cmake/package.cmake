# What `cmake --install` installs, and the Debian package that `cpack` makes of it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/bbca)
write_basic_package_version_file(bbca-config-version.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS bbca EXPORT bbca-targets FILE_SET HEADERS
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT bbca-targets NAMESPACE bbca:: DESTINATION ${config_dir})
install(FILES impl/cmake/bbca-config.cmake impl/cmake/cryptopp.cmake
              ${PROJECT_BINARY_DIR}/bbca-config-version.cmake DESTINATION ${config_dir})
install(DIRECTORY spec DESTINATION ${CMAKE_INSTALL_DATADIR}/bbca PATTERN __pycache__ EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/bbca RENAME copyright)
if(BBCA_BUILD_CHECKER)
  install(TARGETS bbca_command)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The bbca authors")
  set(CPACK_PACKAGE_DESCRIPTION "A C++20 library for BFT consensus on a DAG, the bbca checker,
the specification and its test vectors.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libcrypto++-dev) # Whoever links the static library needs it.
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
