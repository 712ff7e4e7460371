/* Runs Python inside this process, so that the taskbar shows, and pins, TankRoute and its icon.
   It is built twice: TankRoute.exe with no console, and bin\tankroute.exe (CONSOLE) for the commands. */

#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#ifdef CONSOLE
#define RUNTIME L"\\..\\runtime"
static wchar_t *options[] = {L"-I", L"-B", L"-m", L"tankroute_start"};
#else
#define RUNTIME L"\\runtime"
static wchar_t *options[] = {L"-I", L"-B", L"-Xno_console", L"-m", L"tankroute_start"};
#endif

static int fail(void) {
    const wchar_t *text = L"Some of TankRoute's files are missing or damaged. Install it again.";
#ifdef CONSOLE
    fwprintf(stderr, L"%ls\n", text);
#else
    MessageBoxW(NULL, text, L"TankRoute", MB_ICONERROR);
#endif
    return 1;
}

int wmain(int count, wchar_t **words) {
    static wchar_t own[32768 + 64], runtime[32768 + 64];
    if (!GetModuleFileNameW(NULL, own, 32768)) return fail();
    wcscpy(wcsrchr(own, L'\\'), RUNTIME);
    if (!GetFullPathNameW(own, 32768, runtime, NULL)) return fail();
    AddDllDirectory(runtime); /* modules look there for the C++ runtime, as they would beside python.exe */

    wcscat(runtime, L"\\" PYTHON_DLL);
    HMODULE python = LoadLibraryExW(runtime, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS | LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR);
    int (*run)(int, wchar_t **) = python ? (void *)GetProcAddress(python, "Py_Main") : NULL;
    wchar_t **all = calloc(count + ARRAYSIZE(options) + 1, sizeof *all);
    if (!run || !all) return fail();

    int total = 0;
    all[total++] = words[0];
    for (size_t i = 0; i < ARRAYSIZE(options); i++) all[total++] = options[i];
    for (int i = 1; i < count; i++) all[total++] = words[i];
    return run(total, all);
}
