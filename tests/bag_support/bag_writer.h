#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

struct sqlite3;

// Writes bags as the recorders do, for tests, the fuzzer's seeds and the benchmark.
namespace slamscope::test {

enum class Container { ros1, mcap, sqlite };

struct BagForm {
  Container container = Container::mcap;
  std::string compression = {};  ///< "bz2", "lz4" or "zstd"
  std::size_t chunk_bytes = 8000;
};

[[nodiscard]] const std::vector<BagForm>& all_bag_forms();
[[nodiscard]] std::string compressed(const std::string& method, const std::string& bytes);

template <typename Number>
[[nodiscard]] std::string raw(Number number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

class BagWriter {
 public:
  BagWriter(const std::filesystem::path& file, BagForm form);
  BagWriter(const BagWriter&) = delete;
  BagWriter& operator=(const BagWriter&) = delete;
  /// Closes the bag, with its index.
  ~BagWriter();

  [[nodiscard]] bool is_cdr() const { return form_.container != Container::ros1; }
  /// `type` is as "nav_msgs/Odometry"; `time` is in seconds.
  void add(const std::string& topic, const std::string& type, double time, const std::string& bytes,
           const std::string& definition = {});

  /// Without a message. Returns the topic's id.
  std::uint32_t declare(const std::string& topic, const std::string& type,
                        const std::string& definition = {});

 private:
  void write_declaration(std::uint32_t id, const std::string& topic, const std::string& type,
                         const std::string& definition);
  void flush_chunk();
  void write_ros1_header(std::uint64_t index);

  BagForm form_;
  std::ofstream out_;
  sqlite3* database_ = nullptr;
  std::map<std::string, std::uint32_t> ids_;
  std::string chunk_;
  std::map<std::uint32_t, std::uint32_t> in_chunk_;
  std::string declarations_;
  std::uint32_t chunks_ = 0;
};

}  // namespace slamscope::test
