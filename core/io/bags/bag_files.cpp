// Which files make one recording, and which container each is.
#include <algorithm>
#include <fstream>

#include <yaml-cpp/yaml.h>

#include "core/io/bags/bag.h"
#include "core/io/bags/bag_limits.h"
#include "core/io/bags/split_bags.h"
#include "core/io/bags/unpacking.h"
#include "core/io/files/archives.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/recipes/patterns.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::bags {
namespace {

using BagPaths = std::vector<std::filesystem::path>;

struct Container {
  std::string_view magic;
  const char* format;
  void (*read)(const std::filesystem::path&, Bag&, const Progress&);
};

constexpr Container containers[] = {{"#ROSBAG V", "ROS 1 bag", read_ros1},
                                    {"#ROSRECORD V", "ROS 1 bag", read_ros1},
                                    {"\x89MCAP", "ROS bag, MCAP", read_mcap},
                                    {"SQLite format 3", "ROS 2 bag, SQLite", read_sqlite}};

std::string first_bytes(const std::filesystem::path& file) {
  std::error_code unknown;
  std::string head(16, '\0');
  if (std::filesystem::is_regular_file(file, unknown))
    std::ifstream(file, std::ios::binary).read(head.data(), 16);
  return head;
}

bool is_packed(std::string_view head) { return is_zstd(head) || is_gzip(head); }

const Container* container_of(const std::filesystem::path& file) {
  std::string head = first_bytes(file);
  if (is_packed(head)) head = unpack_file(file, {}, {});
  const auto* const found =
      std::ranges::find_if(containers, [&](const Container& c) { return head.starts_with(c.magic); });
  return found == std::end(containers) ? nullptr : found;
}

struct Metadata {
  BagPaths files;
  std::size_t messages = 0;
  std::string fault;
};

Metadata metadata_in(const std::filesystem::path& folder) {
  Metadata metadata;
  std::error_code absent;
  if (!std::filesystem::is_regular_file(folder / "metadata.yaml", absent)) return metadata;
  try {
    const YAML::Node bag = YAML::Load(read_file(folder / "metadata.yaml"))["rosbag2_bagfile_information"];
    metadata.messages = bag["message_count"].as<std::size_t>();
    // Early versions name the folder too. Nothing outside it is read.
    for (const auto& file : bag["relative_file_paths"].as<std::vector<std::string>>()) {
      const std::filesystem::path path = folder / name_of(file);
      if (std::ranges::count(metadata.files, path) == 0) metadata.files.push_back(path);
    }
  } catch (const std::runtime_error& error) {
    return {.files = {}, .fault = error.what()};
  }
  return metadata;
}

BagPaths bags_in(const LogFiles& files) {
  BagPaths found = entries_of(files.folder());
  std::erase_if(found, [](const std::filesystem::path& file) {
    const std::string extension = lower_case(file.extension().string());
    return std::ranges::count(split(".bag .active .db3 .mcap .zstd .gz", " "), extension) == 0 ||
           container_of(file) == nullptr;
  });
  std::ranges::sort(
      found, [](const auto& a, const auto& b) { return recipes::comes_before(name_of(a), name_of(b)); });
  return found;
}

void read_container(const std::filesystem::path& file, Bag& bag, const Progress& progress) {
  const Container* const container = container_of(file);
  bag.format = container->format;
  if (!is_packed(first_bytes(file))) return container->read(file, bag, progress);
  const TemporaryFolder scratch;
  unpack_file(file, scratch.path() / file.filename(), progress.part(0, 0.7));
  container->read(scratch.path() / file.filename(), bag, progress.part(0.7, 1));
}

void compare_with_metadata(const LogFiles& files, Bag& bag) {
  const Metadata metadata = metadata_in(files.folder());
  if (!metadata.fault.empty())
    bag.notices.push_back("metadata.yaml cannot be read (" + metadata.fault +
                          "), so the bag is read without it.");
  if (std::ranges::count(metadata.files, unpacked_name(bag.files[0]), unpacked_name) == 0) {
    if (const std::vector<std::string> gaps = missing_parts(bag.files); bag.files.size() > 1 && !gaps.empty())
      bag.notices.push_back("The bag is split, and part " + some_of(gaps) +
                            " is missing. What it held is a gap in the log.");
    return;
  }
  std::vector<std::string> missing;
  for (const auto& file : metadata.files) {
    if (std::ranges::count(bag.files, unpacked_name(file), unpacked_name) == 0)
      missing.push_back(name_of(file));
  }
  std::size_t count = 0;
  for (const Topic& topic : bag.topics) count += topic.count;
  if (!missing.empty()) {
    bag.notices.push_back("Of the files that metadata.yaml lists, these are missing or are not bags: " +
                          some_of(missing) + ".");
  } else if (count != metadata.messages) {
    bag.notices.push_back("metadata.yaml says " + counted(metadata.messages, "message") +
                          ", but the bag holds " + std::to_string(count) + ".");
  }
}

}  // namespace

BagPaths bag_files(const LogFiles& files) {
  const bool is_whole_folder = files.is_folder() || name_of(files.opened()) == "metadata.yaml";
  if (!is_whole_folder && container_of(files.opened()) == nullptr) return {};
  BagPaths listed = metadata_in(files.folder()).files;
  for (auto& file : listed) {
    if (container_of(file) == nullptr) file = unpacked_name(file);  // somebody has unpacked it
  }
  std::erase_if(listed, [](const auto& file) { return container_of(file) == nullptr; });
  if (is_whole_folder ? !listed.empty()
                      : std::ranges::count(listed, unpacked_name(files.opened()), unpacked_name) > 0)
    return listed;

  BagPaths all = bags_in(files);
  if (is_whole_folder && all.empty()) return {};
  const std::filesystem::path first = is_whole_folder ? all[0] : files.opened();
  const Container* const container = container_of(first);
  std::erase_if(all, [&](const auto& file) { return container_of(file) != container; });
  BagPaths parts = parts_with(first, std::move(all));
  // People number bags themselves, from 1. A ROS 1 bag is whole by itself, and is joined only as a folder.
  const std::optional<PartName> name = part_name(parts[0]);
  const bool is_split =
      name && (name->number == 0 || !name->date.empty()) && (is_whole_folder || container->read != read_ros1);
  return is_split ? parts : BagPaths{first};
}

void read_files(const LogFiles& files, Bag& bag, const Progress& progress) {
  bag.files = bag_files(files);
  const auto count = static_cast<double>(bag.files.size());
  double done = 0;
  for (const auto& file : bag.files) {
    read_container(file, bag, progress.part(done / count, (done + 1) / count));
    ++done;
  }
  compare_with_metadata(files, bag);
  for (const auto& twin : bags_in(files)) {
    if (std::ranges::count(bag.files, twin) == 0 &&
        std::ranges::count(bag.files, unpacked_name(twin), unpacked_name) > 0) {
      files.ledger().ignored(name_of(twin) + ": the same part of the bag again, packed or unpacked.", twin);
    }
  }
  Unpacker unpacker;
  for (Topic& topic : bag.topics) {
    std::ranges::stable_sort(topic.messages, {}, &Message::received);
    for (Message& message : topic.messages) {
      if (topic.encoding == "cdr" && is_zstd(message.bytes))  // the recorder compressed each message
        message.bytes =
            unpacker.unpack("zstd", message.bytes, std::nullopt, topic.name).substr(0, message_bytes);
    }
  }
}

}  // namespace slamscope::bags
