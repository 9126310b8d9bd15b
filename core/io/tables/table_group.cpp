#include "core/io/tables/table_group.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/io/tables/table_layout.h"
#include "core/io/tables/table_poses.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

struct GroupMember {
  std::filesystem::path file;
  TableLayout layout;
  std::optional<Records> records = std::nullopt;
};

/// The tables of the folder that hold any stream.
std::vector<GroupMember> tables_with_streams(const LogFiles& files, std::string_view columns,
                                             bool all_streams) {
  std::vector<std::filesystem::path> paths = files.text_files();
  if (!files.is_folder() && std::find(paths.begin(), paths.end(), files.opened()) == paths.end())
    paths.push_back(files.opened());
  std::vector<GroupMember> members;
  for (const auto& path : paths) {
    Table head = Table::peek(path);
    std::optional<Records> records = name_columns(head, files, columns);
    if (records && !all_streams) ignore_stream_columns(*records);
    GroupMember& member =
        members.emplace_back(GroupMember{path, records ? lay_out(*records) : TableLayout()});
    member.records = std::move(records);
  }
  const auto any = [&](bool (*holds)(const TableLayout&)) {
    return std::ranges::any_of(members, holds, &GroupMember::layout);
  };
  if (any([](const TableLayout& l) { return l.gyro; }) &&
      !any([](const TableLayout& l) { return l.control != nullptr; })) {
    // A receiver reports a speed too, which is no control.
    for (GroupMember& member : members) {
      if (member.records && (!member.layout.gps || member.layout.gyro))
        take_lone_speed(*member.records, member.layout);
    }
  }
  const auto drop = [&](bool (*holds)(const TableLayout&)) {
    std::erase_if(members, [&](const GroupMember& m) { return holds(m.layout) && m.file != files.opened(); });
  };
  drop([](const TableLayout& l) { return l.used.empty(); });
  // Beside real controls, a bare path is somebody's estimate, and wheel speeds are what the controls were
  // made of.
  if (any([](const TableLayout& l) { return l.control != nullptr && !l.vague_poses; }))
    drop([](const TableLayout& l) { return l.vague_poses; });
  if (any([](const TableLayout& l) { return l.control != nullptr && !l.wheel_speeds; }))
    drop([](const TableLayout& l) { return l.wheel_speeds; });
  return members;
}

std::vector<GroupMember> with_controls(std::vector<GroupMember> members) {
  std::erase_if(members, [](const GroupMember& member) { return member.layout.control == nullptr; });
  return members;
}

std::vector<std::filesystem::path> files_of(const std::vector<GroupMember>& members) {
  std::vector<std::filesystem::path> files;
  files.reserve(members.size());
  for (const GroupMember& member : members) files.push_back(member.file);
  return files;
}

/// Adds to a complete table each kind of reading that it lacks, if exactly one other table has it.
std::vector<GroupMember> complete_with_extras(const GroupMember& whole,
                                              const std::vector<GroupMember>& members) {
  std::vector<GroupMember> group;
  for (const GroupMember& member : members) {
    const auto rivals = std::count_if(members.begin(), members.end(),
                                      [&](const auto& m) { return m.layout.overlaps(member.layout); });
    if (member.file == whole.file || rivals == 1) group.push_back(member);
  }
  return group;
}

}  // namespace

std::optional<Records> name_columns(Table& table, const LogFiles& files, std::string_view columns) {
  const std::vector<std::string> assigned =
      assigned_columns(columns, table.path(), table.path() == files.opened());
  std::optional<Header> header = assigned.empty() ? find_header(table) : given_header(table, assigned);
  if (!header && is_named_as_truth(table.path())) header = tum_header(table);
  if (!header) return std::nullopt;
  return Records(std::move(table), std::move(*header));
}

std::vector<std::filesystem::path> table_group(const LogFiles& files, std::string_view columns,
                                               bool all_streams) {
  std::vector<GroupMember> members = tables_with_streams(files, columns, all_streams);
  const auto is_opened = [&](const GroupMember& member) { return member.file == files.opened(); };
  if (!files.is_folder()) {
    const GroupMember opened = *std::find_if(members.begin(), members.end(), is_opened);
    // A drive has one ground truth, so a table with another belongs to another drive.
    std::erase_if(members, [&](const GroupMember& member) {
      return !is_opened(member) && member.layout.truth && opened.layout.truth;
    });
    const std::size_t drives = with_controls(members).size();
    if (opened.layout.used.empty() || (opened.layout.complete() && drives > 1)) return {opened.file};
    if (opened.layout.complete()) return files_of(complete_with_extras(opened, members));
    if (drives > 1 || opened.layout.senses())
      std::erase_if(members, [](const GroupMember& member) { return member.layout.complete(); });
    if (opened.layout.control != nullptr && with_controls(members).size() > 1) return {opened.file};
    if (with_controls(members).empty() && opened.layout.truth && opened.layout.senses())
      return files_of(complete_with_extras(opened, members));
  }
  if (const std::vector<GroupMember> drives = with_controls(members); drives.size() > 1) {
    throw InputError(
        files.folder_name() + ": both " + name_of(drives[0].file) + " and " + name_of(drives[1].file) +
        " hold controls, so this folder has several logs; open one of them, or give each a folder");
  }
  return files_of(members);
}

}  // namespace slamscope
