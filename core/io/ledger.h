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

/// Keeps the books while a log is read on this thread. Every table and variable that is opened is entered,
/// and a cell counts as used only once a reader has taken it, so no reader can drop anything by forgetting to
/// say so. The static functions go to the innermost ledger, and do nothing without one; a ledger that is
/// never closed hides a trial reading from the one around it.
class Ledger {
 public:
  Ledger();
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;
  ~Ledger();

  static void enter(const Table& table);
  static void enter(const std::filesystem::path& file, const Arrays& arrays);
  static void take_variable(const std::string& name);

  /// `file`, if given, is then accounted for.
  static void used(const std::string& sentence, const std::filesystem::path& file = {});
  static void ignored(const std::string& sentence, const std::filesystem::path& file = {});
  static void assumed(const std::string& sentence);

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

  Ledger* outer_;
  Account account_;
  std::vector<Table> tables_;
  std::vector<ArrayFile> array_files_;
  std::set<std::string> taken_variables_;
  std::set<std::filesystem::path> accounted_files_;
};

/// Tells the user that something is not used, and why: as a notice, and in the account.
void report_ignored(Log& log, const std::string& sentence, const std::filesystem::path& file = {});

}  // namespace slamscope
