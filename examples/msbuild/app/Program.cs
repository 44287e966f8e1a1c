System.Console.WriteLine($"Hello from version {Build.Version}");
