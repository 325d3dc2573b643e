; The installer, for Inno Setup 6.3 or later. build.py defines Version, and Built as the application's folder.

[Setup]
AppId=org.clair.Clair
AppName=Clair
AppVersion={#Version}
AppPublisher=The Clair developers
DefaultDirName={autopf}\Clair
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile={#Built}\_internal\clair.ico
UninstallDisplayIcon={app}\clair-gui.exe
SolidCompression=yes

[InstallDelete]
; An earlier version's modules must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Built}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Clair"; Filename: "{app}\clair-gui.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.clair"; ValueType: string; ValueData: "Clair.Project"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\Clair.Project"; ValueType: string; ValueData: "Clair project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Clair.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\clair-gui.exe,0"
Root: HKA; Subkey: "Software\Classes\Clair.Project\shell\open\command"; ValueType: string; ValueData: """{app}\clair-gui.exe"" ""%1"""

[Run]
Filename: "{app}\clair-gui.exe"; Description: "Open Clair"; Flags: postinstall nowait skipifsilent
