#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/files/log_files.h"
#include "core/platform/progress.h"

// ROS recordings, whatever their container: topics, and the bytes of those messages that may be wanted.
namespace slamscope::bags {

struct Message {
  std::int64_t received = 0;  ///< by the recorder's clock [ns]
  std::string bytes;
};

struct Topic {
  std::string name;
  std::string type;        ///< as "package/Name"
  std::string encoding;    ///< "ros1", "cdr", or one that is not decoded
  std::string definition;  ///< with those of its parts; empty if the bag has none
  std::size_t count = 0;
  std::vector<Message> messages = {};  ///< the first ones, while there was room
  std::size_t room = 0;                ///< [bytes]
  std::function<void(std::int64_t received, std::string_view bytes)> sink = {};  ///< takes them instead

  [[nodiscard]] bool is_whole() const { return messages.size() == count; }
  [[nodiscard]] bool is_ros() const { return encoding == "ros1" || encoding == "cdr"; }
};

/// What a container hands its records to.
class Bag {
 public:
  /// `prepare` gives each new topic its room, or a sink.
  explicit Bag(std::function<void(Topic&)> prepare) : prepare_(std::move(prepare)) {}

  /// One topic for all the connections, channels and files that have this name and type.
  Topic& topic(std::string_view name, std::string_view type, std::string_view encoding,
               std::string_view definition);
  /// Counts a message, and says whether to keep() it.
  [[nodiscard]] bool admit(Topic& topic, std::uint64_t bytes);
  static void keep(Topic& topic, std::int64_t received, std::string_view bytes);

  /// For a file that ends before its last record does.
  void note_cut_off(const std::string& file);

  std::deque<Topic> topics;
  std::string format;
  std::vector<std::filesystem::path> files;
  std::vector<std::filesystem::path> journals;  ///< of SQLite, with what a crash kept from reaching the files
  std::vector<std::string> notices;
  bool is_cut_off = false;

 private:
  std::function<void(Topic&)> prepare_;
  std::size_t kept_bytes_ = 0;
};

/// The files of the recording that was opened, in order. Empty if it is no bag.
[[nodiscard]] std::vector<std::filesystem::path> bag_files(const LogFiles& files);

/// Streams through the files. Throws an InputError with the file, the byte and the cause.
void read_files(const LogFiles& files, Bag& bag, const Progress& progress);

void read_ros1(const std::filesystem::path& file, Bag& bag, const Progress& progress);
void read_mcap(const std::filesystem::path& file, Bag& bag, const Progress& progress);
void read_sqlite(const std::filesystem::path& file, Bag& bag, const Progress& progress);

/// "nav_msgs/Odometry" for "nav_msgs/msg/Odometry".
[[nodiscard]] std::string short_type(std::string_view type);

}  // namespace slamscope::bags
