dependents: ["https://git.example.test/someone/app.git"]
