#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace slamscope::bags {

/// Finds the .msg files of packages in colcon and catkin workspaces, built or not.
class Workspaces {
 public:
  /// `named` is the value of `import.messages`: a workspace, a package, or any folder above or inside one.
  explicit Workspaces(const std::filesystem::path& named = {});

  /// `file` is such as "Name.msg".
  [[nodiscard]] std::optional<std::filesystem::path> find_named(std::string_view package,
                                                                const std::string& file);
  /// In those that a setup.bash has put into the environment.
  [[nodiscard]] std::optional<std::filesystem::path> find_sourced(std::string_view package,
                                                                  const std::string& file);

  /// All that were found.
  [[nodiscard]] const std::set<std::filesystem::path>& files() const { return files_; }

 private:
  using Packages = std::multimap<std::string, std::filesystem::path, std::less<>>;

  std::optional<std::filesystem::path> take(const std::filesystem::path& file);
  std::optional<std::filesystem::path> find_below(const std::filesystem::path& root, std::string_view package,
                                                  const std::string& file);

  std::filesystem::path named_;
  std::map<std::filesystem::path, Packages> packages_;  ///< below each folder that was searched
  std::set<std::filesystem::path> files_;
};

}  // namespace slamscope::bags
