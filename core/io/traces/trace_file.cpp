#include "core/io/traces/trace_file.h"

#include <bit>
#include <cmath>
#include <fstream>
#include <utility>

#include "core/io/files/input_file.h"
#include "core/io/limits.h"
#include "core/parameters/text.h"

namespace slamscope::traces {
namespace {

static_assert(std::endian::native == std::endian::little, "a trace's numbers are used where they lie");

constexpr std::string_view magic = "slamscope trace ";
constexpr int field_header_words = 3;  // its code, rows and columns

bool is_whole(double value, double low, double high) {
  return value >= low && value <= high && value == std::floor(value);
}

void check_header(std::string_view bytes, const std::string& name) {
  if (bytes.size() < header_bytes && magic.starts_with(bytes.substr(0, magic.size())))
    throw InputError(name + ": the trace is empty; the program stopped before it recorded anything");
  if (!bytes.starts_with(magic))
    throw InputError(name + ": this is not a trace; \"slamscope recorder\" gives the files that write one");
  const std::string_view rest = bytes.substr(magic.size(), header_bytes - magic.size());
  const std::string_view version = rest.substr(0, rest.find('\n'));
  if (version.ends_with('\r'))
    throw InputError(name + ": the trace was damaged by being copied as text; it is a binary file");
  if (version != std::to_string(format_version))
    throw InputError(name + ": this trace has version " + in_quotes(version) +
                     ", and this Slamscope reads version " + std::to_string(format_version));
}

class RecordScanner {
 public:
  RecordScanner(const double* words, std::size_t count, Trace& trace)
      : at_(words), end_(words + count), trace_(trace) {}

  /// `has_stray_bytes`: the file ends inside a number.
  void scan(bool has_stray_bytes) {
    while (at_ != end_ && trace_.ending == Ending::open) {
      if (!take_record()) trace_.ending = Ending::cut_off;
    }
    if (trace_.ending >= Ending::finished && (at_ != end_ || has_stray_bytes))
      fail("there is more after its end; did two programs write to it?");
    if (trace_.ending == Ending::open && has_stray_bytes) trace_.ending = Ending::cut_off;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(trace_.name + ", step " + std::to_string(step_) + " (record " +
                     std::to_string(trace_.records.size()) + "): " + cause);
  }

  void expect(bool holds, const char* what, double value) const {
    if (!holds) fail(std::string("the trace is damaged: ") + what + " is " + format_number(value, 6));
  }

  /// Null if the file ends first.
  const double* take(std::size_t count) {
    return count > static_cast<std::size_t>(end_ - at_) ? nullptr : std::exchange(at_, at_ + count);
  }

  bool take_field() {
    const double* const head = take(field_header_words);
    if (head == nullptr) return false;
    expect(is_whole(head[0], 1, static_cast<int>(Field::sensor_noise)), "a field's code", head[0]);
    for (const double extent : {head[1], head[2]})
      expect(is_whole(extent, 0, largest_state * largest_state), "a field's size", extent);
    return take(static_cast<std::size_t>(head[1] * head[2])) != nullptr;
  }

  bool take_record() {
    const double* const head = take(Record::header_words);
    if (head == nullptr) return false;
    expect(is_whole(head[0], 1, static_cast<int>(Ending::full)), "the kind of record", head[0]);
    expect(head[1] == static_cast<double>(trace_.records.size()), "the record's number", head[1]);
    if (head[0] >= static_cast<int>(Ending::finished)) {
      trace_.ending = static_cast<Ending>(static_cast<int>(head[0]));
      return true;
    }
    expect(is_whole(head[2], 3, 1e6), "the size of x", head[2]);
    expect(is_whole(head[3], 0, static_cast<int>(Field::sensor_noise)), "the count of fields", head[3]);
    const Record record(head);
    if (record.size() > largest_state)
      fail("x has " + std::to_string(record.size()) + " numbers; the limit is " +
           std::to_string(largest_state));
    if (record.call() == Call::start && !trace_.records.empty())
      fail("start is called a second time; give each run a trace of its own");
    bool is_complete = take(static_cast<std::size_t>(record.size()) * (record.size() + 1)) != nullptr;
    for (int i = 0; is_complete && i < head[3]; ++i) is_complete = take_field();
    if (!is_complete) {
      if (end_[-Record::header_words] == static_cast<int>(Ending::finished) && end_[-2] == 0 && end_[-1] == 0)
        fail("the trace is damaged: this record runs past its end");
      return false;
    }
    trace_.records.push_back(record);
    step_ += record.call() == Call::predicted ? 1 : 0;
    return true;
  }

  const double* at_;
  const double* end_;
  Trace& trace_;
  std::size_t step_ = 0;
};

/// `fill` puts the file's bytes at an address that suits doubles.
template <typename Fill>
Trace trace_of(std::size_t size, const std::string& name, const Fill& fill) {
  limits::check_bytes(size, largest_file, name, "the trace");
  const auto words = std::make_shared<Eigen::VectorXd>(size / sizeof(double) + 1);
  char* const bytes = reinterpret_cast<char*>(words->data());
  size = fill(bytes);
  check_header({bytes, size}, name);
  Trace trace{name, words, {}};
  RecordScanner(words->data() + header_bytes / sizeof(double), (size - header_bytes) / sizeof(double), trace)
      .scan(size % sizeof(double) != 0);
  if (trace.records.empty())
    throw InputError(name + ": the trace is empty; the program stopped before it recorded anything");
  return trace;
}

}  // namespace

std::optional<Values> Record::find(Field field) const {
  const double* at = words_ + header_words + static_cast<std::size_t>(size()) * (size() + 1);
  for (int i = 0; i < words_[3]; ++i) {
    const Values values(at + field_header_words, static_cast<Eigen::Index>(at[1]),
                        static_cast<Eigen::Index>(at[2]));
    if (at[0] == static_cast<int>(field)) return values;
    at += field_header_words + values.size();
  }
  return std::nullopt;
}

bool is_trace_file(const std::filesystem::path& path) {
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return false;
  std::string head(magic.size(), '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
  return head == magic || path.extension() == ".trace";
}

Trace read_trace(const std::filesystem::path& path) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError("cannot read " + path.string() + ": " + error.message());
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read " + path.string());
  // The program may be writing it anew, so it may have become shorter.
  return trace_of(size, name_of(path), [&](char* bytes) {
    return static_cast<std::size_t>(file.read(bytes, static_cast<std::streamsize>(size)).gcount());
  });
}

Trace parse_trace(std::string_view bytes, const std::string& name) {
  return trace_of(bytes.size(), name, [&](char* copy) { return bytes.copy(copy, bytes.size()); });
}

}  // namespace slamscope::traces
