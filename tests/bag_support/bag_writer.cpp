#include "tests/bag_support/bag_writer.h"

#include <cmath>

#include <bzlib.h>
#include <lz4frame.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>

namespace slamscope::test {
namespace {

const char* const mcap_magic = "\x89MCAP0\r\n";

std::string with_length(const std::string& bytes) { return raw<std::uint32_t>(bytes.size()) + bytes; }

std::string ros1_fields(const std::map<std::string, std::string>& fields) {
  std::string bytes;
  for (const auto& [name, value] : fields) bytes += with_length(std::string(name).append("=").append(value));
  return bytes;
}

std::string ros1_record(char op, std::map<std::string, std::string> fields, const std::string& data) {
  fields["op"] = op;
  return with_length(ros1_fields(fields)) + with_length(data);
}

std::string mcap_record(char op, const std::string& content) {
  return op + raw<std::uint64_t>(content.size()) + content;
}

void insert_row(sqlite3* database, const std::string& text, const std::string& bytes, bool is_blob) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(database, text.c_str(), -1, &statement, nullptr);
  if (is_blob) {
    sqlite3_bind_blob64(statement, 1, bytes.data(), bytes.size(), nullptr);
  } else {
    sqlite3_bind_text(statement, 1, bytes.c_str(), -1, nullptr);
  }
  sqlite3_step(statement);
  sqlite3_finalize(statement);
}

}  // namespace

const std::vector<BagForm>& all_bag_forms() {
  static const std::vector<BagForm> all = {
      {Container::ros1},        {Container::ros1, "bz2"},  {Container::ros1, "lz4"}, {Container::mcap},
      {Container::mcap, "lz4"}, {Container::mcap, "zstd"}, {Container::sqlite}};
  return all;
}

std::string compressed(const std::string& method, const std::string& bytes) {
  if (method.empty()) return bytes;
  std::string packed(bytes.size() + bytes.size() / 50 + 70000, '\0');
  unsigned size = packed.size();
  if (method == "zstd") size = ZSTD_compress(packed.data(), size, bytes.data(), bytes.size(), 1);
  if (method == "lz4") size = LZ4F_compressFrame(packed.data(), size, bytes.data(), bytes.size(), nullptr);
  if (method == "bz2")
    BZ2_bzBuffToBuffCompress(packed.data(), &size, const_cast<char*>(bytes.data()), bytes.size(), 1, 0, 0);
  packed.resize(size);
  return packed;
}

BagWriter::BagWriter(const std::filesystem::path& file, BagForm form) : form_(std::move(form)) {
  std::filesystem::create_directories(file.parent_path());
  if (form_.container == Container::sqlite) {
    sqlite3_open(file.c_str(), &database_);
    sqlite3_exec(
        database_,
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;"
        "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);"
        "CREATE TABLE message_definitions(topic_type TEXT, encoding TEXT, encoded_message_definition TEXT);"
        "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);"
        "CREATE INDEX timestamp_idx ON messages (timestamp ASC);",
        nullptr, nullptr, nullptr);
    return;
  }
  out_.open(file, std::ios::binary);
  if (form_.container == Container::mcap) {
    out_ << mcap_magic << mcap_record(1, with_length("ros2") + with_length(""));
  } else {
    write_ros1_header(0);
  }
}

void BagWriter::write_ros1_header(std::uint64_t index) {
  out_.seekp(0) << "#ROSBAG V2.0\n"
                << ros1_record(3,
                               {{"index_pos", raw(index)},
                                {"conn_count", raw<std::uint32_t>(ids_.size())},
                                {"chunk_count", raw(chunks_)}},
                               "  ");
}

BagWriter::~BagWriter() {
  if (database_ != nullptr) {
    sqlite3_exec(database_, "COMMIT", nullptr, nullptr, nullptr);
    sqlite3_close(database_);
    return;
  }
  flush_chunk();
  if (form_.container == Container::mcap) {
    out_ << mcap_record(15, raw<std::uint32_t>(0)) << declarations_ << mcap_record(2, std::string(20, '\0'))
         << mcap_magic;
    return;
  }
  const std::uint64_t index = out_.tellp();
  out_ << declarations_;
  write_ros1_header(index);
}

void BagWriter::write_declaration(std::uint32_t id, const std::string& topic, const std::string& type,
                                  const std::string& definition) {
  const std::string ros2_type = std::string(type).insert(type.find('/'), "/msg");
  std::string record;
  if (form_.container == Container::sqlite) {
    insert_row(database_,
               "INSERT INTO topics VALUES (" + std::to_string(id) + ", ?, '" + ros2_type + "', 'cdr')", topic,
               false);
    insert_row(database_, "INSERT INTO message_definitions VALUES ('" + ros2_type + "', 'ros2msg', ?)",
               definition, false);
  } else if (form_.container == Container::mcap) {
    const std::string number = raw<std::uint16_t>(id);
    record =
        mcap_record(3, number + with_length(ros2_type) + with_length("ros2msg") + with_length(definition)) +
        mcap_record(4, number + number + with_length(topic) + with_length("cdr") + with_length(""));
  } else {
    record = ros1_record(7, {{"conn", raw(id)}, {"topic", topic}},
                         ros1_fields({{"type", type}, {"message_definition", definition}}));
  }
  chunk_ += record;
  declarations_ += record;
}

std::uint32_t BagWriter::declare(const std::string& topic, const std::string& type,
                                 const std::string& definition) {
  const auto [entry, is_new] = ids_.emplace(topic, ids_.size() + 1);
  if (is_new) write_declaration(entry->second, topic, type, definition);
  return entry->second;
}

void BagWriter::add(const std::string& topic, const std::string& type, double time, const std::string& bytes,
                    const std::string& definition) {
  const std::uint32_t id = declare(topic, type, definition);
  const std::int64_t nanoseconds = std::llround(time * 1e6) * 1000;
  if (form_.container == Container::sqlite)
    return insert_row(database_,
                      "INSERT INTO messages VALUES (NULL, " + std::to_string(id) + ", " +
                          std::to_string(nanoseconds) + ", ?)",
                      bytes, true);
  const std::string ros1_time =
      raw<std::uint32_t>(nanoseconds / 1'000'000'000) + raw<std::uint32_t>(nanoseconds % 1'000'000'000);
  chunk_ +=
      form_.container == Container::mcap
          ? mcap_record(5, raw<std::uint16_t>(id) + raw(0) + raw(nanoseconds) + raw(nanoseconds) + bytes)
          : ros1_record(2, {{"conn", raw(id)}, {"time", ros1_time}}, bytes);
  ++in_chunk_[id];
  if (chunk_.size() >= form_.chunk_bytes) flush_chunk();
}

/// The index entries have their right number, but no times or offsets.
void BagWriter::flush_chunk() {
  if (chunk_.empty()) return;
  const std::string packed = compressed(form_.compression, chunk_);
  if (form_.container == Container::mcap) {
    const std::uint32_t checksum = crc32_z(0, reinterpret_cast<const Bytef*>(chunk_.data()), chunk_.size());
    out_ << mcap_record(6, std::string(16, '\1') + raw<std::uint64_t>(chunk_.size()) + raw(checksum) +
                               with_length(form_.compression) + raw<std::uint64_t>(packed.size()) + packed);
    for (const auto& [id, count] : in_chunk_)
      out_ << mcap_record(7, raw<std::uint16_t>(id) + with_length(std::string(16 * count, '\1')));
  } else {
    out_ << ros1_record(5,
                        {{"compression", form_.compression.empty() ? "none" : form_.compression},
                         {"size", raw<std::uint32_t>(chunk_.size())}},
                        packed);
    for (const auto& [id, count] : in_chunk_)
      out_ << ros1_record(4, {{"ver", raw(1)}, {"conn", raw(id)}, {"count", raw(count)}},
                          std::string(12 * count, '\1'));
  }
  ++chunks_;
  chunk_.clear();
  in_chunk_.clear();
}

}  // namespace slamscope::test
