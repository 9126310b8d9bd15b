// Which files make one recording, and which container each is.
#include <algorithm>
#include <fstream>

#include <yaml-cpp/yaml.h>

#include "core/io/bags/bag.h"
#include "core/io/bags/bag_limits.h"
#include "core/io/bags/unpacking.h"
#include "core/io/files/archives.h"
#include "core/io/files/input_file.h"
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

const Container* container_of(const std::filesystem::path& file) {
  std::string head = first_bytes(file);
  if (is_zstd(head)) head = unpack_zstd_file(file, {}, {});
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

/// "run_" for run_3.mcap; empty for a name that does not end in a number after "_".
std::string series_of(const std::filesystem::path& file) {
  std::filesystem::path stem = file.stem();
  if (file.extension() == ".zstd" || file.extension() == ".active") stem = stem.stem();
  const std::string name = stem.string();
  const std::size_t last = name.find_last_not_of("0123456789");
  return last != std::string::npos && last + 1 < name.size() && name[last] == '_' ? name.substr(0, last + 1)
                                                                                  : "";
}

BagPaths bags_in(const LogFiles& files) {
  BagPaths found = entries_of(files.folder());
  std::erase_if(found, [](const std::filesystem::path& file) {
    const std::string extension = lower_case(file.extension().string());
    return std::ranges::count(split(".bag .active .db3 .mcap .zstd", " "), extension) == 0 ||
           container_of(file) == nullptr;
  });
  std::ranges::sort(
      found, [](const auto& a, const auto& b) { return recipes::comes_before(name_of(a), name_of(b)); });
  return found;
}

void read_container(const std::filesystem::path& file, Bag& bag, const Progress& progress) {
  const Container* const container = container_of(file);
  bag.format = container->format;
  if (!is_zstd(first_bytes(file))) return container->read(file, bag, progress);
  const TemporaryFolder scratch;
  unpack_zstd_file(file, scratch.path() / file.filename(), progress.part(0, 0.7));
  container->read(scratch.path() / file.filename(), bag, progress.part(0.7, 1));
}

void compare_with_metadata(const LogFiles& files, Bag& bag) {
  const Metadata metadata = metadata_in(files.folder());
  if (!metadata.fault.empty())
    bag.notices.push_back("metadata.yaml cannot be read (" + metadata.fault +
                          "), so the bag is read without it.");
  if (std::ranges::count(metadata.files, bag.files[0]) == 0) return;
  std::vector<std::string> missing;
  for (const auto& file : metadata.files) {
    if (std::ranges::count(bag.files, file) == 0) missing.push_back(name_of(file));
  }
  std::size_t count = 0;
  for (const Topic& topic : bag.topics) count += topic.count;
  if (!missing.empty()) {
    bag.notices.push_back(
        "Of the files that metadata.yaml lists, these are missing or are no bags: " + some_of(missing) + ".");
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
  std::erase_if(listed, [](const auto& file) { return container_of(file) == nullptr; });
  if (is_whole_folder ? !listed.empty() : std::ranges::count(listed, files.opened()) > 0) return listed;

  BagPaths parts = bags_in(files);
  if (is_whole_folder && parts.empty()) return {};
  const std::filesystem::path first = is_whole_folder ? parts[0] : files.opened();
  const std::string series = series_of(first);
  std::erase_if(parts, [&](const auto& file) {
    return series_of(file) != series || container_of(file) != container_of(first);
  });
  // People number ROS 1 bags themselves, so those are one recording only as a folder that counts from 0.
  const bool is_split = !series.empty() && std::ranges::count(parts, first) > 0 &&
                        name_of(parts[0]).starts_with(series + "0.") &&
                        (is_whole_folder || container_of(first)->read != read_ros1);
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
