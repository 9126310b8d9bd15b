#include <QDir>
#include <QProcess>
#include <QScopeGuard>
#include <sstream>

#include "app/cli/command_line.h"
#include "core/parameters/text.h"
#include "tests/app/window/window_test.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

/// In order, and in an empty folder, so that they can need nothing but what an earlier one wrote.
TEST_F(WindowTest, EveryCommandInTheReadmeWorksOnABareClone) {
  const std::string readme = test::read_text("README.md");
  const auto go_back = qScopeGuard([checkout = QDir::currentPath()] { QDir::setCurrent(checkout); });
  QDir::setCurrent(path_to_qt(folder.path()));
  int commands = 0;
  for (const std::string_view line : split(readme, "\n")) {
    if (!line.starts_with("scripts/run")) continue;
    std::vector<std::string> words;
    for (const QString& word : QProcess::splitCommand(to_qt(line.substr(0, line.find('#')))).mid(1))
      words.push_back(word.toStdString());
    std::ostringstream out;
    if (words.size() < 2) {  // the window
      const auto before = session.run();
      open(words.empty() ? "demo" : words[0]);
      EXPECT_NE(session.run(), before) << line;
    } else {
      EXPECT_EQ(run_command_line(words, out, out, all_features()), 0) << line << '\n' << out.str();
    }
    ++commands;
  }
  EXPECT_GE(commands, 8);
}

}  // namespace
}  // namespace slamscope
