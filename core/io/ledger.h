#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/io/files/log_files.h"
#include "core/io/text/table.h"
#include "core/log/log.h"
#include "core/platform/input_error.h"

namespace slamscope {

struct Arrays;

/// Records what is used, ignored and assumed while one log is read. Every table and variable that is opened
/// is entered, and a cell counts as used only once a reader has taken it, so no reader can drop anything by
/// forgetting to say so. The files, tables, arrays and builder of a reading each refer to its ledger.
class Ledger {
 public:
  Ledger() = default;
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  void enter(const Table& table);
  void enter(const std::filesystem::path& file, const Arrays& arrays);
  void take_variable(const std::string& name);

  /// `file`, if given, is then accounted for. One that is used is an input, which no output may replace.
  void used(const std::string& sentence, const std::filesystem::path& file = {});
  void ignored(const std::string& sentence, const std::filesystem::path& file = {});
  void assumed(const std::string& sentence);
  /// For readings that were corrupt, and were left out or replaced.
  void repaired(const std::string& sentence);
  /// As ignored(), and also as a notice to the user.
  void report_ignored(Log& log, const std::string& sentence, const std::filesystem::path& file = {});

  /// Leaves out what a row of the table could not give, with a notice. Throws the table's first error instead
  /// if that makes too many: a fault of the layout, and no longer of one row.
  void skip_bad_row(const Table& table, std::size_t row, const InputError& error);

  /// Fills the log's account, and lists its inputs. Its notices are part of the account, and gain one if
  /// anything else was left over.
  void close(const LogFiles& files, Log& log);

 private:
  struct ArrayFile {
    std::filesystem::path path;
    std::vector<std::string> variables;
    std::map<std::string, std::string> unreadable;
  };

  void report_bad_rows(Log& log);
  void account_for(const ArrayFile& file, std::vector<std::string>& left_over);
  void account_for_other_files(const LogFiles& files, std::vector<std::string>& left_over);

  [[nodiscard]] bool is_recording() const { return this != &no_ledger(); }

  Account account_;
  std::vector<std::string> repairs_;
  std::vector<Table> tables_;
  std::vector<ArrayFile> array_files_;
  std::set<std::string> taken_variables_;
  std::set<std::filesystem::path> accounted_files_;
  std::set<std::filesystem::path> inputs_;
  std::map<std::filesystem::path, std::map<std::size_t, std::string>> bad_rows_;  ///< by table and line
};

}  // namespace slamscope
