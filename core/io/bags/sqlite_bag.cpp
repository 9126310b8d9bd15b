// The sqlite3 storage of ROS 2: the tables topics, messages and, from Iron on, message_definitions.
#include <map>
#include <memory>

#include <sqlite3.h>

#include "core/io/bags/bag.h"
#include "core/io/bags/sqlite_pages.h"
#include "core/io/files/input_file.h"
#include "core/platform/input_error.h"

namespace slamscope::bags {
namespace {

using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

std::string file_uri(const std::filesystem::path& file) {
  std::string uri = "file://";
  for (const char c : std::filesystem::absolute(file).string()) {
    uri += c == '%' ? "%25" : c == '?' ? "%3F" : c == '#' ? "%23" : std::string(1, c);
  }
  return uri;
}

std::string_view bytes_of_column(const Statement& row, int column) {
  const auto* const data = static_cast<const char*>(sqlite3_column_blob(row.get(), column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(row.get(), column))};
}

class SqliteReader {
 public:
  SqliteReader(const std::filesystem::path& file, Bag& bag) : file_(file), bag_(bag) {
    std::error_code absent;
    has_journal_ = std::filesystem::file_size(file.string() + "-wal", absent) > 0 && !absent;
    // Either way SQLite makes no file beside the bag. A write-ahead log that a crash left is indexed in
    // memory.
    const std::string uri = file_uri(file) + (has_journal_ ? "?vfs=unix-none" : "?immutable=1");
    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(uri.c_str(), &opened,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
    database_.reset(opened);
    if (status != SQLITE_OK) refuse();
    sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);  // or a short file is refused
    next(query("PRAGMA locking_mode = EXCLUSIVE"));
  }

  void read(const Progress& progress) {
    const PageState state = has_journal_ ? PageState::whole : page_state(file_);
    const bool is_short = state == PageState::cut || (state == PageState::doubtful && !passes_check());
    if (has_journal_) bag_.journals.emplace_back(file_.string() + "-wal");
    read_topics(is_short);
    if (is_short || has_journal_) bag_.note_cut_off(name_of(file_));
    if (!is_short) return read_messages(progress);
    salvage_messages(
        file_,
        [&](const SalvagedRow& row) {
          const auto topic = topics_.find(row.topic);
          if (topic != topics_.end() && bag_.admit(*topic->second, row.size))
            Bag::keep(*topic->second, row.time, row.data());
        },
        progress);
  }

 private:
  [[noreturn]] void refuse() const {
    const bool is_other = sqlite3_errcode(database_.get()) == SQLITE_ERROR;
    throw InputError(name_of(file_) +
                     (is_other ? ": this SQLite file is not a ROS 2 bag: " : ": the bag is damaged: ") +
                     sqlite3_errmsg(database_.get()));
  }

  Statement query(const char* text, bool may_fail = false) {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database_.get(), text, -1, &statement, nullptr) != SQLITE_OK && !may_fail)
      refuse();
    return {statement, sqlite3_finalize};
  }

  bool next(const Statement& statement, bool may_fail = false) {
    const int status = statement ? sqlite3_step(statement.get()) : SQLITE_DONE;
    if (status != SQLITE_ROW && status != SQLITE_DONE && !may_fail) refuse();
    return status == SQLITE_ROW;
  }

  bool passes_check() {
    const Statement verdict = query("PRAGMA quick_check(1)", true);
    return next(verdict, true) && bytes_of_column(verdict, 0) == "ok";
  }

  void read_topics(bool is_short) {
    std::map<std::string, std::string, std::less<>> definitions;
    for (const Statement row = query("SELECT topic_type, encoded_message_definition FROM message_definitions "
                                     "WHERE encoding = 'ros2msg'",
                                     true);
         next(row, is_short);)
      definitions.emplace(bytes_of_column(row, 0), bytes_of_column(row, 1));
    for (const Statement row = query("SELECT id, name, type, serialization_format FROM topics");
         next(row, is_short);) {
      const std::string type(bytes_of_column(row, 2));
      topics_[sqlite3_column_int64(row.get(), 0)] =
          &bag_.topic(bytes_of_column(row, 1), type, bytes_of_column(row, 3), definitions[type]);
    }
  }

  /// length() reads a row's header alone, so an image's own pages are never touched.
  void read_messages(const Progress& progress) {
    const Statement last = query("SELECT max(id) FROM messages");
    const double rows = next(last) ? sqlite3_column_double(last.get(), 0) : 0;
    const Statement data = query("SELECT data FROM messages WHERE id = ?");
    std::size_t done = 0;
    for (const Statement row = query("SELECT id, topic_id, timestamp, length(data) FROM messages");
         next(row);) {
      if (++done % 32 == 0)
        progress.report(static_cast<double>(done) / std::max(rows, static_cast<double>(done)));
      const auto topic = topics_.find(sqlite3_column_int64(row.get(), 1));
      if (topic == topics_.end())
        throw InputError(name_of(file_) + ": the bag is damaged: message " + std::to_string(done) +
                         " belongs to no topic");
      if (!bag_.admit(*topic->second, sqlite3_column_int64(row.get(), 3))) continue;
      sqlite3_bind_int64(data.get(), 1, sqlite3_column_int64(row.get(), 0));
      if (!next(data)) refuse();
      Bag::keep(*topic->second, sqlite3_column_int64(row.get(), 2), bytes_of_column(data, 0));
      sqlite3_reset(data.get());
    }
  }

  std::filesystem::path file_;
  Bag& bag_;
  bool has_journal_ = false;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
  std::map<std::int64_t, Topic*> topics_;
};

}  // namespace

void read_sqlite(const std::filesystem::path& file, Bag& bag, const Progress& progress) {
  SqliteReader(file, bag).read(progress);
}

}  // namespace slamscope::bags
