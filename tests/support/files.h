#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <gtest/gtest.h>

namespace slamscope::test {

/// A file or folder of the public data: under $SLAMSCOPE_DATA, or else ../shared/data from the checkout's
/// root.
[[nodiscard]] std::filesystem::path real_data(const std::string& name);

/// Whether missing public data is a failure, as it is in CI.
[[nodiscard]] bool real_data_required();

[[nodiscard]] std::string read_text(const std::filesystem::path& path);

/// A new empty folder, removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace slamscope::test

/// Skips the test where the public data is absent; in CI, fails it.
#define REQUIRE_REAL_DATA(name)                                                                   \
  if (const auto wanted = ::slamscope::test::real_data(name); !std::filesystem::exists(wanted)) { \
    if (::slamscope::test::real_data_required()) FAIL() << "missing public data: " << wanted;     \
    GTEST_SKIP() << "missing public data: " << wanted;                                            \
  }
