#include "core/io/files/log_files.h"

#include <algorithm>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::filesystem::path without_gz(const std::filesystem::path& path) {
  return lower_case(path.extension().string()) == ".gz" ? path.stem() : path;
}

bool is_hidden(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  return name.starts_with('.') || name.starts_with('~');
}

bool has_extension(const std::filesystem::path& path, const std::vector<std::string_view>& extensions) {
  return std::find(extensions.begin(), extensions.end(), lower_case(without_gz(path).extension().string())) !=
         extensions.end();
}

const std::vector<std::string_view>& text_extensions() {
  static const std::vector<std::string_view> all = {".csv", ".tsv",   ".txt", ".dat", ".tab", ".log",
                                                    ".g2o", ".graph", ".tum", ".clf", ""};
  return all;
}

}  // namespace

std::string stem_of(const std::filesystem::path& path) {
  return lower_case(without_gz(path).stem().string());
}

std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (!is_hidden(entry->path())) entries.push_back(entry->path());
  }
  std::sort(entries.begin(), entries.end());
  return entries;
}

bool is_inside(const std::filesystem::path& path, const std::filesystem::path& folder) {
  const std::filesystem::path relative = path.lexically_relative(folder);
  return !relative.empty() && *relative.begin() != "..";
}

LogFiles::LogFiles(const std::filesystem::path& opened, Ledger& ledger) : ledger_(&ledger) {
  if (opened.empty()) throw InputError("no log is named");
  std::error_code error;
  is_folder_ = std::filesystem::is_directory(opened, error);
  if (error) throw InputError("cannot read " + opened.string() + ": " + error.message());
  const std::filesystem::path absolute = std::filesystem::absolute(opened);
  folder_ = std::filesystem::weakly_canonical(is_folder_ ? absolute : absolute.parent_path(), error);
  opened_ = is_folder_ ? folder_ : folder_ / absolute.filename();
  for (std::filesystem::directory_iterator entry(folder_, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code ignored;
    if (!is_hidden(entry->path()) && entry->is_regular_file(ignored)) files_.push_back(entry->path());
  }
  if (error && is_folder_) throw InputError("cannot read " + opened.string() + ": " + error.message());
  std::sort(files_.begin(), files_.end());
}

std::vector<std::filesystem::path> LogFiles::with_extension(
    const std::vector<std::string_view>& extensions) const {
  const std::size_t most = is_folder_ ? files_.size() : 200;  // each is looked into
  std::vector<std::filesystem::path> found;
  for (const auto& file : files_) {
    if (found.size() < most && has_extension(file, extensions)) found.push_back(file);
  }
  return found;
}

std::vector<std::filesystem::path> LogFiles::text_files() const { return with_extension(text_extensions()); }

std::optional<std::filesystem::path> LogFiles::find(std::string_view stem,
                                                    const std::filesystem::path& like) const {
  if (!is_folder_ && stem_of(opened_) == stem) return opened_;
  std::optional<std::filesystem::path> found;
  for (const auto& file : files_) {
    if (stem_of(file) != stem || !has_extension(file, text_extensions())) continue;
    if (!found || file.extension() == (like.empty() ? opened_ : like).extension()) found = file;
  }
  return found;
}

std::filesystem::path LogFiles::need(const std::string& name, const std::string& format) const {
  if (auto file = find(stem_of(name))) return std::move(*file);
  throw InputError(folder_.string() + ": " + name + " is missing, which a " + format + " log needs");
}

bool LogFiles::points_at(const std::vector<std::string_view>& stems) const {
  return is_folder_ || std::find(stems.begin(), stems.end(), stem_of(opened_)) != stems.end();
}

}  // namespace slamscope
