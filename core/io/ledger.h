#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/io/files/log_files.h"
#include "core/io/text/table.h"
#include "core/log/log.h"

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

  /// `file`, if given, is then accounted for.
  void used(const std::string& sentence, const std::filesystem::path& file = {});
  void ignored(const std::string& sentence, const std::filesystem::path& file = {});
  void assumed(const std::string& sentence);
  /// As ignored(), and also as a notice to the user.
  void report_ignored(Log& log, const std::string& sentence, const std::filesystem::path& file = {});

  /// Fills the log's account. Its notices are part of that, and gain one if anything else was left over.
  void close(const LogFiles& files, Log& log);

 private:
  struct ArrayFile {
    std::filesystem::path path;
    std::vector<std::string> variables;
    std::map<std::string, std::string> unreadable;
  };

  void account_for(const ArrayFile& file, std::vector<std::string>& left_over);
  void account_for_other_files(const LogFiles& files, std::vector<std::string>& left_over);

  [[nodiscard]] bool is_recording() const { return this != &no_ledger(); }

  Account account_;
  std::vector<Table> tables_;
  std::vector<ArrayFile> array_files_;
  std::set<std::string> taken_variables_;
  std::set<std::filesystem::path> accounted_files_;
};

}  // namespace slamscope
