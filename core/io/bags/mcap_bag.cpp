// MCAP, version 0: records of an opcode, a length and content. It is read front to back, so a file with no
// summary reads like any other.
#include <map>
#include <optional>

#include <zlib.h>

#include "core/io/bags/bag.h"
#include "core/io/bags/bag_limits.h"
#include "core/io/bags/bytes.h"
#include "core/io/bags/unpacking.h"
#include "core/io/files/input_file.h"

namespace slamscope::bags {
namespace {

enum class McapOp : std::uint8_t {
  footer = 2,
  schema,
  channel,
  message,
  chunk,
  message_index,
  attachment = 9,
  statistics = 11
};

/// A record's content, taken field by field.
struct McapRecord {
  Bytes& bytes;
  McapOp op;
  std::uint64_t start;
  std::uint64_t size;
  std::uint64_t at = start + 9;

  [[nodiscard]] bool ends_by(std::uint64_t limit) const { return size <= limit - (start + 9); }
  [[nodiscard]] std::uint64_t end() const { return start + 9 + size; }
  [[nodiscard]] std::uint64_t left() const { return size - (at - start - 9); }
  std::string_view take(std::uint64_t count) {
    if (count > left()) bytes.refuse(start, "a record is too short for its fields");
    return bytes.read(std::exchange(at, at + count), count);
  }
  template <typename Number>
  Number number() {
    return number_in<Number>(take(sizeof(Number)));
  }
  std::string text() {
    const auto length = number<std::uint32_t>();
    limits::check_bytes(length, message_bytes, bytes.place(start), "a name or a definition");
    return std::string(take(length));
  }
};

McapRecord mcap_record_at(Bytes& bytes, std::uint64_t start) {
  const auto op = bytes.number<std::uint8_t>(start);
  if (op == 0) bytes.refuse(start, "no record begins here");
  return {bytes, static_cast<McapOp>(op), start, bytes.number<std::uint64_t>(start + 1)};
}

class McapReader {
 public:
  McapReader(const std::filesystem::path& file, Bag& bag)
      : path_(file), file_(file), name_(name_of(file)), bag_(bag) {}

  void read(const Progress& progress) {
    constexpr std::string_view magic = "\x89MCAP0\r\n";
    if (!file_.has(0, 8) || file_.read(0, 8) != magic)
      throw InputError(name_ + ": only version 0 of MCAP is read");
    progress_ = progress;
    file_.drop_trailing_zeros();
    const bool is_closed = file_.size() >= 16 && file_.read(file_.size() - 8, 8) == magic;
    for (std::uint64_t at = magic.size(); file_.has(at, 9);) {
      done_ = static_cast<double>(at) / static_cast<double>(file_.size());
      progress.report(done_);
      McapRecord record = mcap_record_at(file_, at);
      const bool is_whole = record.ends_by(file_.size());
      if (!is_whole && is_closed) file_.refuse(at, "a record runs past the end");
      if (record.op == McapOp::footer && is_closed) return;
      if (record.op == McapOp::chunk) read_chunk(record, is_whole);
      if (!is_whole) break;
      take(record);
      at = record.end();
    }
    if (is_closed) file_.refuse(file_.size(), "its records do not lead to its footer");
    bag_.note_cut_off(name_);
  }

 private:
  /// The index records after a chunk say what it holds, which saves unpacking one of nothing but images.
  bool count_from_index(std::uint64_t at) {
    std::vector<std::pair<Topic*, std::uint32_t>> counts;
    while (true) {
      if (!file_.has(at, 9)) return false;
      McapRecord record = mcap_record_at(file_, at);
      if (record.op != McapOp::message_index) break;
      if (!record.ends_by(file_.size())) return false;
      const auto topic = topics_.find(record.number<std::uint16_t>());
      if (topic == topics_.end() || topic->second->room > 0) return false;
      counts.emplace_back(topic->second, record.number<std::uint32_t>() / 16);
      at = record.end();
    }
    for (const auto& [topic, count] : counts) {
      topic->count += count;
      messages_ += count;
    }
    return !counts.empty();
  }

  void read_chunk(McapRecord chunk, bool is_whole) {
    constexpr std::uint64_t longest_head = 60;
    if (!is_whole && !file_.has(chunk.at, longest_head)) return;
    chunk.take(16);  // its first and last time
    const auto size = chunk.number<std::uint64_t>();
    const auto checksum = chunk.number<std::uint32_t>();
    const std::string method = chunk.text();
    auto packed = chunk.number<std::uint64_t>();
    if (!is_whole) packed = std::min(packed, file_.size() - chunk.at);
    if (packed > chunk.left()) file_.refuse(chunk.start, "a chunk is too short for its records");
    if (!method.empty() && is_whole && count_from_index(chunk.end()))
      return skipped_.push_back({chunk.start, chunk.at, packed, size, method});

    const std::string where = file_.place(chunk.start);
    std::optional<Bytes> unpacked;
    if (!method.empty())
      unpacked.emplace(unpacker_.unpack(method, file_.read(chunk.at, packed),
                                        is_whole ? std::optional(size) : std::nullopt, where),
                       where + ", unpacked");
    Bytes& bytes = unpacked ? *unpacked : file_;
    const std::uint64_t begin = unpacked ? 0 : chunk.at;
    const std::uint64_t length = unpacked ? unpacked->size() : packed;
    kept_ = 0;
    walk(bytes, begin, begin + length, !is_whole);
    // Summing the images too would take longer than reading the file.
    if (!is_whole || checksum == 0 || 16 * kept_ < length) return;
    if (crc32_z(0, reinterpret_cast<const Bytef*>(bytes.read(begin, length).data()), length) != checksum)
      file_.refuse(chunk.start, "a chunk's checksum is wrong");
  }

  /// A schema or a channel may be declared long before its first message, in a chunk that was skipped.
  void declare_from_skipped_chunks() {
    if (skipped_.empty()) return;
    Bytes file(path_);
    Unpacker unpacker;
    for (const SkippedChunk& chunk : std::exchange(skipped_, {})) {
      progress_.report(done_);
      const std::string where = file.place(chunk.start);
      Bytes bytes(unpacker.unpack(chunk.method, file.read(chunk.data, chunk.packed), chunk.size, where),
                  where + ", unpacked");
      for (std::uint64_t at = 0; at < bytes.size();) {
        McapRecord record = mcap_record_at(bytes, at);
        if (!record.ends_by(bytes.size())) bytes.refuse(at, "a record runs past the end of its chunk");
        if (record.op == McapOp::schema || record.op == McapOp::channel) take(record);
        at = record.end();
      }
    }
  }

  void walk(Bytes& bytes, std::uint64_t at, std::uint64_t end, bool may_be_cut) {
    while (at < end) {
      if (end - at < 9 || !mcap_record_at(bytes, at).ends_by(end)) {
        if (may_be_cut) return;
        bytes.refuse(at, "a record runs past the end of its chunk");
      }
      McapRecord record = mcap_record_at(bytes, at);
      take(record);
      at = record.end();
    }
  }

  void take(McapRecord& record) {
    if (record.op == McapOp::message) return take_message(record);
    if (record.op == McapOp::schema) {
      Schema& schema = schemas_[record.number<std::uint16_t>()];
      schema.type = record.text();
      const std::string encoding = record.text();
      schema.definition = encoding == "ros2msg" || encoding == "ros1msg" ? record.text() : "";
    } else if (record.op == McapOp::channel) {
      const auto id = record.number<std::uint16_t>();
      const auto schema_id = record.number<std::uint16_t>();
      if (schema_id != 0 && !schemas_.contains(schema_id)) declare_from_skipped_chunks();
      const Schema& schema = schemas_[schema_id];
      const std::string name = record.text();
      if (!topics_.contains(id))
        topics_[id] = &bag_.topic(name, schema.type, record.text(), schema.definition);
    } else if (record.op == McapOp::attachment) {
      record.take(16);
      bag_.notices.push_back(name_ + " has an attachment, " + record.text() + ", which is not used.");
    } else if (record.op == McapOp::statistics) {
      if (const auto stated = record.number<std::uint64_t>(); stated > messages_)
        file_.refuse(record.start, "only " + std::to_string(messages_) + " of its " + std::to_string(stated) +
                                       " messages can be found");
    }
  }

  void take_message(McapRecord& record) {
    const std::string_view head = record.take(22);  // channel, sequence, log time, publish time
    const auto channel = number_in<std::uint16_t>(head);
    if (!topics_.contains(channel)) declare_from_skipped_chunks();
    const auto topic = topics_.find(channel);
    const auto time = number_in<std::int64_t>(head, 6);
    if (topic == topics_.end()) record.bytes.refuse(record.start, "a message belongs to no topic");
    ++messages_;
    if (!bag_.admit(*topic->second, record.left())) return;
    kept_ += record.size;
    Bag::keep(*topic->second, time, record.take(record.left()));
  }

  struct Schema {
    std::string type;
    std::string definition;
  };

  struct SkippedChunk {
    std::uint64_t start = 0;
    std::uint64_t data = 0;
    std::uint64_t packed = 0;
    std::uint64_t size = 0;
    std::string method;
  };

  std::filesystem::path path_;
  Progress progress_;
  double done_ = 0;
  std::vector<SkippedChunk> skipped_;
  Bytes file_;
  std::string name_;
  Bag& bag_;
  Unpacker unpacker_;
  std::map<std::uint16_t, Schema> schemas_;
  std::map<std::uint16_t, Topic*> topics_;
  std::uint64_t messages_ = 0;
  std::uint64_t kept_ = 0;  ///< of the chunk at hand [bytes]
};

}  // namespace

void read_mcap(const std::filesystem::path& file, Bag& bag, const Progress& progress) {
  McapReader(file, bag).read(progress);
}

}  // namespace slamscope::bags
