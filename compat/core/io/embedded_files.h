#pragma once

#include "core/io/files/embedded_files.h"
