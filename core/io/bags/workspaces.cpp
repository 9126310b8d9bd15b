#include "core/io/bags/workspaces.h"

#include <cstdlib>
#include <deque>

#include "core/io/files/log_files.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

constexpr int deepest_folder = 8;
constexpr std::size_t most_folders = 20'000;

/// A package's folder need not have its name.
std::string package_name(const std::filesystem::path& folder) {
  const std::string manifest = read_head(folder / "package.xml");
  const std::size_t begin = manifest.find("<name>");
  const std::size_t end = manifest.find("</name>", begin);
  return end == std::string::npos ? name_of(folder)
                                  : std::string(trim(manifest.substr(begin + 6, end - begin - 6)));
}

std::vector<std::filesystem::path> folders_in_variable(const char* name) {
  const char* const value = std::getenv(name);
  const std::vector<std::string_view> folders = split(value == nullptr ? "" : value, ":");
  return {folders.begin(), folders.end()};
}

}  // namespace

Workspaces::Workspaces(const std::filesystem::path& named)
    : named_(named.has_filename() ? named : named.parent_path()) {}

std::optional<std::filesystem::path> Workspaces::take(const std::filesystem::path& file) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(file, absent)) return std::nullopt;
  files_.insert(std::filesystem::weakly_canonical(file, absent));
  return file;
}

std::optional<std::filesystem::path> Workspaces::find_below(const std::filesystem::path& root,
                                                            std::string_view package,
                                                            const std::string& file) {
  const auto [entry, is_new] = packages_.try_emplace(root);
  std::deque<std::pair<std::filesystem::path, int>> waiting;
  if (is_new) waiting.emplace_back(root, 0);
  for (std::size_t visited = 0; !waiting.empty() && visited < most_folders; ++visited, waiting.pop_front()) {
    const auto& [folder, depth] = waiting.front();
    std::error_code absent;
    if (std::filesystem::is_directory(folder / "msg", absent))
      entry->second.emplace(package_name(folder), folder / "msg");
    // Packages do not nest, and a workspace's build and log hold no definitions.
    if (depth == deepest_folder || std::filesystem::exists(folder / "package.xml", absent)) continue;
    for (const auto& inner : entries_of(folder)) {
      if (name_of(inner) != "build" && name_of(inner) != "log" &&
          std::filesystem::is_directory(inner, absent))
        waiting.emplace_back(inner, depth + 1);
    }
  }
  for (auto [found, end] = entry->second.equal_range(package); found != end; ++found) {
    if (auto path = take(found->second / file)) return path;
  }
  return std::nullopt;
}

std::optional<std::filesystem::path> Workspaces::find_named(std::string_view package,
                                                            const std::string& file) {
  if (named_.empty()) return std::nullopt;
  // What was built is what was recorded, even if its source has changed since.
  for (const auto& place :
       {named_, named_ / "share", named_ / "install/share", named_ / "install" / package / "share"}) {
    if (auto path = take(place / package / "msg" / file)) return path;
  }
  if (package_name(named_) == package || package_name(named_.parent_path()) == package) {
    if (auto path = take(named_ / file)) return path;
  }
  return find_below(named_, package, file);
}

std::optional<std::filesystem::path> Workspaces::find_sourced(std::string_view package,
                                                              const std::string& file) {
  for (const char* variable : {"AMENT_PREFIX_PATH", "COLCON_PREFIX_PATH", "CMAKE_PREFIX_PATH"}) {
    for (const auto& prefix : folders_in_variable(variable)) {
      for (const auto& share : {prefix / "share", prefix / package / "share"}) {
        if (auto path = take(share / package / "msg" / file)) return path;
      }
    }
  }
  for (const auto& sources : folders_in_variable("ROS_PACKAGE_PATH")) {
    if (auto path = find_below(sources, package, file)) return path;
  }
  return std::nullopt;
}

}  // namespace slamscope::bags
