#include <QApplication>

#include <gtest/gtest.h>

#include "tests/support/files.h"

int main(int argc, char** argv) {
  // No display is needed, and the user's own settings are neither read nor changed.
  if (qEnvironmentVariableIsEmpty("SLAMSCOPE_TEST_ON_SCREEN")) qputenv("QT_QPA_PLATFORM", "offscreen");
  const slamscope::test::ScratchFolder home;
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"}) {
    qputenv(name, home.path().c_str());
  }
  static const QtMessageHandler print =
      qInstallMessageHandler([](QtMsgType type, const QMessageLogContext& context, const QString& text) {
        if (!text.startsWith("This plugin does not support"))
          print(type, context, text);  // the offscreen platform's chatter
      });
  testing::InitGoogleTest(&argc, argv);
  const QApplication application(argc, argv);
  return RUN_ALL_TESTS();
}
