// The search for a message's definition. The input is a type's name, then files as a text_log has them; a
// file's name may have folders, and one that ends in "@" is a link back to the top.
#include <algorithm>

#include "core/io/bags/definitions.h"
#include "core/parameters/text.h"
#include "tests/fuzz/fuzzing.h"

namespace {

/// Each letter of a name is kept, but for those that could lead out of the workspace.
void add_to_workspace(const std::filesystem::path& workspace, std::string_view name,
                      std::string_view content) {
  using namespace slamscope;
  constexpr std::size_t deepest = 12;
  const std::vector<std::string_view> parts = split(name, "/");
  const auto leads_out = [](std::string_view part) { return part.starts_with(".."); };
  if (parts.empty() || parts.size() > deepest || std::ranges::any_of(parts, leads_out)) return;
  std::filesystem::path file = workspace;
  for (const std::string_view part : parts) file /= part;
  std::error_code refused;
  std::filesystem::create_directories(file.parent_path(), refused);
  name.ends_with('@') ? std::filesystem::create_directory_symlink(workspace, file, refused)
                      : fuzz::write(file, content);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::vector<std::string_view> files = split(fuzz::as_text(data, size), {&fuzz::file_mark, 1});
  if (files.empty()) return 0;
  const std::filesystem::path& workspace = fuzz::fresh_folder();
  for (const std::string_view file : std::span(files).subspan(1)) {
    const std::size_t end = std::min(file.find('\n'), file.size());
    add_to_workspace(workspace, file.substr(0, end), file.substr(end));
  }
  bags::Topic topic;
  topic.type = files[0];
  topic.encoding = "cdr";
  bags::Workspaces workspaces(workspace);
  fuzz::refused_or_done([&] { fuzz::require(bags::type_of(topic, workspaces) != nullptr); });
  // A name in a bag must not lead the search to a file elsewhere.
  const std::string inside = std::filesystem::canonical(workspace) / "";
  for (const std::filesystem::path& file : workspaces.files())
    fuzz::require(file.string().starts_with(inside));
  return 0;
}
