find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(GEOGRAPHICLIB REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET nlopt)
pkg_check_modules(SQLITE3 REQUIRED IMPORTED_TARGET sqlite3)
pkg_check_modules(LIBZSTD REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(LIBLZ4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(YAML-CPP REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(LIBPNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(ICU-I18N REQUIRED IMPORTED_TARGET icu-i18n)
pkg_check_modules(ICU-UC REQUIRED IMPORTED_TARGET icu-uc)

file(GLOB_RECURSE datasets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/datasets/*)
add_custom_command(
  OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/datasets -DOUTPUT=embedded_files.cpp -P
          ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake
  DEPENDS ${datasets} ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake)

add_library(slamscope_core STATIC embedded_files.cpp)
set_source_files_properties(embedded_files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(Slamscope::core ALIAS slamscope_core)
slamscope_add_folders(slamscope_core platform math log parameters models filter association scans sim io experiment run
                      metrics tuning diagnosis checking homework signals own_estimate robot_fixes report)
slamscope_precompile(slamscope_core)
# Under -fPIC, GCC would not inline one function of the library into another. Nothing reads errno after a square root.
target_compile_options(slamscope_core PRIVATE -fno-semantic-interposition -fno-math-errno)
target_compile_features(slamscope_core PUBLIC cxx_std_20)
target_include_directories(slamscope_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                       INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/compat>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/slamscope>)
target_link_libraries(slamscope_core PUBLIC Eigen3::Eigen Boost::headers
                      PRIVATE Threads::Threads PkgConfig::MATIO PkgConfig::LIBZIP PkgConfig::NLOPT
                              PkgConfig::GEOGRAPHICLIB PkgConfig::SQLITE3 PkgConfig::LIBZSTD PkgConfig::LIBLZ4
                              PkgConfig::YAML-CPP PkgConfig::LIBPNG PkgConfig::ICU-I18N PkgConfig::ICU-UC BZip2::BZip2 ZLIB::ZLIB)

# The smoother is the program's alone, so that users of the library need no Ceres.
if(SLAMSCOPE_APP)
  set(BLA_VENDOR Generic)  # or the package would depend on whichever BLAS the building machine has
  find_package(Ceres REQUIRED)
  add_library(slamscope_smoothing STATIC)
  slamscope_add_folders(slamscope_smoothing smoothing)
  target_link_libraries(slamscope_smoothing PUBLIC slamscope_core PRIVATE Ceres::ceres)
endif()
