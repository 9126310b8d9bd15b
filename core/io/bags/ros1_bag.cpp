// The ROS 1 bag format 2.0: records of "name=value" fields and data. It is read front to back, so a bag with
// no index reads like any other.
#include <algorithm>
#include <map>
#include <optional>

#include "core/io/bags/bag.h"
#include "core/io/bags/bag_limits.h"
#include "core/io/bags/bytes.h"
#include "core/io/bags/unpacking.h"
#include "core/io/files/input_file.h"
#include "core/io/text/table_use.h"

namespace slamscope::bags {
namespace {

enum class Ros1Op : std::uint8_t { message = 2, bag_header, index, chunk, chunk_info, connection };

/// Empty if there is no such field.
std::string_view field_of(std::string_view fields, std::string_view name) {
  while (fields.size() >= 4) {
    const std::string_view field = fields.substr(4, number_in<std::uint32_t>(fields));
    if (field.size() > name.size() && field.starts_with(name) && field[name.size()] == '=')
      return field.substr(name.size() + 1);
    fields.remove_prefix(4 + field.size());
  }
  return {};
}

struct Ros1Record {
  Ros1Op op = Ros1Op::message;
  std::string header;
  std::uint64_t start = 0;
  std::uint64_t data = 0;
  std::uint64_t size = 0;

  [[nodiscard]] std::uint64_t end() const { return data + size; }
  template <typename Number>
  [[nodiscard]] Number number(const Bytes& bytes, std::string_view name) const {
    const std::string_view value = field_of(header, name);
    if (value.size() != sizeof(Number)) bytes.refuse(start, "a record has no " + std::string(name));
    return number_in<Number>(value);
  }
};

constexpr std::uint32_t longest_ros1_header = 65536;

/// Empty if no record begins here. Its data may run past the end.
std::optional<Ros1Record> ros1_record_at(Bytes& bytes, std::uint64_t start) {
  if (!bytes.has(start, 4)) return std::nullopt;
  const auto length = bytes.number<std::uint32_t>(start);
  if (length > longest_ros1_header || !bytes.has(start + 4, length + 4)) return std::nullopt;
  Ros1Record record{{}, std::string(bytes.read(start + 4, length)), start, start + 8 + length};
  const std::string_view op = field_of(record.header, "op");
  if (op.size() != 1 || op[0] < 2 || op[0] > 7) return std::nullopt;
  record.op = static_cast<Ros1Op>(op[0]);
  record.size = bytes.number<std::uint32_t>(record.data - 4);
  // Early recorders wrote a wrong length here. An entry is a time and an offset.
  if (record.op == Ros1Op::index)
    record.size = 12 * std::uint64_t{record.number<std::uint32_t>(bytes, "count")};
  return record;
}

class Ros1Reader {
 public:
  Ros1Reader(const std::filesystem::path& file, Bag& bag) : file_(file), name_(name_of(file)), bag_(bag) {}

  void read(const Progress& progress) {
    constexpr std::string_view magic = "#ROSBAG V2.0\n";
    if (!file_.has(0, magic.size()) || file_.read(0, magic.size()) != magic)
      throw InputError(name_ +
                       ": only version 2.0 of ROS 1 bags is read; \"rosbag fix\" converts older ones");
    const std::optional<Ros1Record> head = ros1_record_at(file_, magic.size());
    if (!head || head->op != Ros1Op::bag_header) file_.refuse(magic.size(), "it has no bag header");
    if (!field_of(head->header, "encryptor").empty())
      throw InputError(name_ + ": the bag is encrypted; \"rosbag decrypt\" undoes that");
    const auto index = head->number<std::uint64_t>(file_, "index_pos");
    file_.drop_trailing_zeros();
    is_closed_ = index != 0 && index <= file_.size();
    for (std::uint64_t at = head->end(); at < file_.size();) {
      progress.report(static_cast<double>(at) / static_cast<double>(file_.size()));
      const std::optional<Ros1Record> record = ros1_record_at(file_, at);
      at = !record                       ? skip_stray_bytes(at)
           : record->op == Ros1Op::chunk ? read_chunk(*record)
                                         : read_outer(*record, index);
    }
    if (!is_closed_) return bag_.note_cut_off(name_);
    if (const auto stated = head->number<std::uint32_t>(file_, "chunk_count"); stated > chunks_)
      file_.refuse(first_stray_.value_or(0), "only " + std::to_string(chunks_) + " of its " +
                                                 counted(stated, "chunk") + " can be found");
  }

 private:
  std::uint64_t read_outer(const Ros1Record& record, std::uint64_t index) {
    if (file_.has(record.data, record.size)) {
      take(file_, record);
    } else if (is_closed_ && record.start < index) {
      file_.refuse(record.start, "a record runs past the end");
    }
    return record.end();
  }

  std::uint64_t skip_stray_bytes(std::uint64_t from) {
    constexpr std::uint64_t farthest = 16 * limits::megabyte;
    for (std::uint64_t at = from + 1; file_.has(at, 8); ++at) {
      if (at - from > farthest) file_.refuse(from, "no record begins here, or in the next 16 MB");
      const std::optional<Ros1Record> next =
          file_.number<std::uint32_t>(at) < 256 ? ros1_record_at(file_, at) : std::nullopt;
      if (!next || next->op == Ros1Op::message) continue;
      if (!first_stray_)
        bag_.notices.push_back(file_.place(from) + ": " + counted(at - from, "stray byte") +
                               " between two records are skipped.");
      first_stray_ = first_stray_.value_or(from);
      return at;
    }
    return file_.size();
  }

  /// The index records after a chunk say what it holds, which saves unpacking one of nothing but images.
  bool count_from_index(std::uint64_t at) {
    std::vector<std::pair<Topic*, std::uint32_t>> counts;
    std::optional<Ros1Record> record;
    for (; (record = ros1_record_at(file_, at)) && record->op == Ros1Op::index; at = record->end()) {
      const auto topic = topics_.find(record->number<std::uint32_t>(file_, "conn"));
      if (topic == topics_.end() || topic->second->room > 0) return false;
      counts.emplace_back(topic->second, record->number<std::uint32_t>(file_, "count"));
    }
    if (!record || counts.empty()) return false;
    for (const auto& [topic, count] : counts) topic->count += count;
    return true;
  }

  std::uint64_t read_chunk(const Ros1Record& chunk) {
    ++chunks_;
    // The chunk that was being written has no length yet.
    const bool is_open = !is_closed_ && (chunk.size == 0 || !file_.has(chunk.data, chunk.size));
    const std::uint64_t size = is_open ? file_.size() - chunk.data : chunk.size;
    if (!file_.has(chunk.data, size)) file_.refuse(chunk.start, "a chunk runs past the end");
    const std::string_view method = field_of(chunk.header, "compression");
    if (method == "none") {
      walk(file_, chunk.data, chunk.data + size, is_open);
    } else if (is_open || !count_from_index(chunk.end())) {
      const std::string where = file_.place(chunk.start);
      const std::optional<std::uint64_t> unpacked =
          is_open ? std::nullopt : std::optional<std::uint64_t>(chunk.number<std::uint32_t>(file_, "size"));
      Bytes records(unpacker_.unpack(method, file_.read(chunk.data, size), unpacked, where),
                    where + ", unpacked");
      walk(records, 0, records.size(), is_open);
    }
    return chunk.data + size;
  }

  void walk(Bytes& bytes, std::uint64_t at, std::uint64_t end, bool may_be_cut) {
    while (at < end) {
      const std::optional<Ros1Record> record = ros1_record_at(bytes, at);
      if (!record || record->end() > end) {
        if (may_be_cut && (record || end - at < longest_ros1_header)) return;
        bytes.refuse(at, "a chunk holds something that is no record");
      }
      take(bytes, *record);
      at = record->end();
    }
  }

  void take(Bytes& bytes, const Ros1Record& record) {
    if (record.op != Ros1Op::connection && record.op != Ros1Op::message) return;
    const auto id = record.number<std::uint32_t>(bytes, "conn");
    const auto known = topics_.find(id);
    if (record.op == Ros1Op::connection) {
      if (known != topics_.end()) return;
      limits::check_bytes(record.size, message_bytes, bytes.place(record.start), "a definition");
      const std::string_view fields = bytes.read(record.data, record.size);
      topics_[id] = &bag_.topic(field_of(record.header, "topic"), field_of(fields, "type"), "ros1",
                                field_of(fields, "message_definition"));
      return;
    }
    if (known == topics_.end()) bytes.refuse(record.start, "a message belongs to no topic");
    if (!bag_.admit(*known->second, record.size)) return;
    const auto time = record.number<std::uint64_t>(bytes, "time");  // seconds, then nanoseconds
    Bag::keep(*known->second, static_cast<std::int64_t>((time & 0xFFFFFFFFU) * 1'000'000'000 + (time >> 32U)),
              bytes.read(record.data, record.size));
  }

  Bytes file_;
  std::string name_;
  Bag& bag_;
  Unpacker unpacker_;
  std::map<std::uint32_t, Topic*> topics_;
  bool is_closed_ = false;
  std::size_t chunks_ = 0;
  std::optional<std::uint64_t> first_stray_;
};

}  // namespace

void read_ros1(const std::filesystem::path& file, Bag& bag, const Progress& progress) {
  Ros1Reader(file, bag).read(progress);
}

}  // namespace slamscope::bags
